# Dot-source this for the keywords of a configuration. They are registered with PowerShell's parser, and stay so while
# the configuration runs, since composite resources build instances from text.
#
# A statement compiles to a call of the command `DscBridge\<keyword>`, which commands.ps1 finds.
using namespace System.Management.Automation.Language

# Of two with one name, the later counts.
function Set-Keyword([DynamicKeyword[]] $Keywords) {
    [DynamicKeyword]::Reset()
    foreach ($keyword in $Keywords) { if ($keyword) { [DynamicKeyword]::AddKeyword($keyword) } }
}

# The place of a statement, as it is passed to its command.
function Get-StatementKey([DynamicKeywordStatementAst] $Statement) {
    $word = $Statement.CommandElements[0].Extent
    "$($word.File)::$($word.StartLineNumber)::$($word.StartColumnNumber)::$($word.Text)"
}

# A hashtable forgets the order and the places of its keys.
function Register-Statement([DynamicKeywordStatementAst] $Statement) {
    $keyword = [DynamicKeyword]::GetKeyword($Statement.CommandElements[0].Value)
    $places = [ordered] @{}
    foreach ($pair in $Statement.CommandElements[-1].KeyValuePairs) {
        $key = $pair.Item1
        if ($key -isnot [StringConstantExpressionAst]) { continue }
        $places[$key.Value] = $key.Extent
        if ($keyword.Properties.ContainsKey($key.Value)) { continue }
        Add-Fault 'Unknown property' "$($Compilation.Keywords[$keyword.ResourceName].Name) has no '$($key.Value)'." (ConvertTo-Place $key.Extent) $key.Value $keyword.Properties.get_Keys()
    }
    $Compilation.Statements[(Get-StatementKey $Statement)] = $places
}

# $Kind is resource, embedded, composite, configuration or ignored. Node knows the first three by their $Id.
function New-Keyword([string] $Name, [string] $Kind, [string[]] $Properties, [string] $Id = "$Kind $Name") {
    $Compilation.Keywords[$Id] = @{ Name = $Name; Kind = $Kind }
    $keyword = [DynamicKeyword] @{
        Keyword            = $Name
        ResourceName       = $Id
        ImplementingModule = 'DscBridge'
        BodyMode           = 'Hashtable'
        NameMode           = $Kind -in 'embedded', 'ignored' ? 'OptionalName' : 'NameRequired'
        PostParse          = ($Compilation.OnStatement ??= [Func[DynamicKeywordStatementAst, ParseError[]]] { $null = Register-Statement $args[0] })
    }
    # The parser looks only at their names.
    $property, $table = [DynamicKeywordProperty]::new(), $keyword.Properties
    foreach ($each in $Properties) { $table[$each] = $property }
    if ($Kind -notin 'embedded', 'ignored') { $table['DependsOn'] = $table['PsDscRunAsCredential'] = $property }
    $keyword
}

function Get-ParameterName([ScriptBlockAst] $Body) {
    foreach ($parameter in $Body.ParamBlock.Parameters) { $parameter.Name.VariablePath.UserPath }
}

function New-BlockKeyword([string] $Name, [string] $Id) {
    $Compilation.Keywords[$Id] = @{ Name = $Name; Kind = $Id }
    [DynamicKeyword] @{ Keyword = $Name; ResourceName = $Id; ImplementingModule = 'DscBridge'; BodyMode = 'ScriptBlock'; NameMode = 'NameRequired' }
}

function ConvertTo-Keyword([hashtable[]] $Described) {
    foreach ($each in $Described) { New-Keyword $each.name $each.kind $each.properties $each.id }
}

function Import-Keyword([DynamicKeywordStatementAst] $Statement) {
    $place = ConvertTo-Place $Statement.Extent
    $read = {
        [CmdletBinding()]
        param([string[]] $Name, [Alias('Module')] [object[]] $ModuleName, [Alias('RequiredVersion')] [version] $ModuleVersion)
        $modules = @(ConvertTo-ModuleRequest $ModuleName)
        if ($ModuleVersion) { foreach ($module in $modules) { $module.least = $module.greatest = "$ModuleVersion" } }
        if (-not $Name -and -not $modules) { throw 'It names no module.' }
        @{ kind = 'import'; names = $Name ?? @(); modules = $modules }
    }
    try {
        if ($Statement.Find({ $args[0] -is [VariableExpressionAst] }, $true)) { throw 'It takes no variables, since it acts while the script is parsed.' }
        $arguments = $Statement.Extent.Text.Substring($Statement.CommandElements[0].Extent.Text.Length)
        $question = & ([scriptblock]::Create('& $args[0]' + $arguments)) $read
    }
    catch {
        Add-Fault 'Invalid Import-DscResource' "$_" $place
        return
    }
    $question.place = $place
    if ($env:PSModulePath -cne $Compilation.UsualPath) { $question.modulePath = "$env:PSModulePath".Replace($Compilation.StandIns, '') }
    foreach ($keyword in ConvertTo-Keyword (Request-Answer $question).keywords) { [DynamicKeyword]::AddKeyword($keyword) }
}

# Those that every configuration has.
function Get-BasicKeyword {
    $Compilation.Basic ??= @(
        ConvertTo-Keyword $Compilation.Given.keywords
        New-BlockKeyword 'Node' 'node'
        New-Keyword 'LocalConfigurationManager' 'ignored' (-split ('ActionAfterReboot AllowModuleOverwrite CertificateID ConfigurationID ' +
                'ConfigurationMode ConfigurationModeFrequencyMins Credential DebugMode DownloadManagerCustomData DownloadManagerName ' +
                'MaximumDownloadSizeMB RebootNodeIfNeeded RefreshFrequencyMins RefreshMode StatusRetentionTimeInDays'))
        New-Keyword 'OMI_ConfigurationDocument' 'ignored' (-split 'Author ContentType Copyright DocumentType GenerationDate GenerationHost HelpInfoUri Name Version')
        [DynamicKeyword] @{ Keyword = 'Import-DscResource'; BodyMode = 'Command'; MetaStatement = $true; PostParse = { $statement = $args[0]; $null = Invoke-Unhooked { Import-Keyword $statement } } }
    )
    $Compilation.Basic
}

# Outside a configuration, words such as Log, Group and Node are ordinary commands.
function Enter-ConfigurationText {
    $outer = [DynamicKeyword]::GetKeyword()
    $Compilation.Parsing.Push($outer)
    Set-Keyword @(Invoke-Unhooked { Get-BasicKeyword }; $outer; $Compilation.File.Defined)
}

function Exit-ConfigurationText([DynamicKeywordStatementAst] $Statement) {
    $word, $name, $body = $Statement.CommandElements
    $file = $Compilation.File
    $parsed = @{
        Text     = $file.Text
        Keywords = [DynamicKeyword]::GetKeyword().ToArray()
        IsMeta   = $file.Metas -contains $word.Extent.StartOffset
        Unknown  = @(Find-UnknownResource $body.ScriptBlock)
        Uses     = @(foreach ($use in $body.FindAll({ $args[0] -is [DynamicKeywordStatementAst] -or $args[0] -is [CommandAst] }, $true)) { $use.CommandElements[0].Extent.Text })
    }
    $Compilation.Bodies[(Get-StatementKey $Statement)] = $parsed
    $file.Bodies += $parsed
    Set-Keyword $Compilation.Parsing.Pop()
    if ($name -isnot [StringConstantExpressionAst]) { return }
    # One that is named like a resource must not hide that from those that follow.
    if ($parsed.Keywords.Keyword -contains $name.Value) { return }
    $file.Defined += New-Keyword $name.Value 'configuration' (Get-ParameterName $body.ScriptBlock)
    if ($Compilation.Parsing.Count) { [DynamicKeyword]::AddKeyword($file.Defined[-1]) }
}

function New-ConfigurationKeyword {
    $keyword = New-BlockKeyword (Hide-Configuration 'Configuration') 'definition'
    $keyword.PreParse = { $null = Enter-ConfigurationText }
    $keyword.PostParse = { $null = Exit-ConfigurationText $args[0] }
    $keyword
}
