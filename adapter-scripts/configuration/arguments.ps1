# Dot-source this for what a configuration is given: its arguments, its credentials and its configuration data.
using namespace System.Management.Automation
using namespace System.Management.Automation.Language

# A stand-in for what a person would type. Node finds its text in the result, and puts a parameter there.
function New-PromptedCredential([string] $Name, [string] $UserName) {
    $mark = "dscbridge$($Compilation.Prompts.Count)"
    $Compilation.Prompts.Add(@{ name = $Name; userName = $UserName })
    [pscredential]::new($UserName ? $UserName : "${mark}domain\${mark}account", (ConvertTo-Secret "${mark}password"))
}

function Get-PromptedCredential {
    [CmdletBinding()]
    param([Parameter(Position = 0)] [object] $Credential, [string] $UserName, [string] $Message, [string] $Title)

    if ($Credential -is [pscredential]) { return $Credential }
    # It is named as the script names it.
    $before = $MyInvocation.Line.Substring(0, [Math]::Clamp($MyInvocation.OffsetInLine - 1, 0, $MyInvocation.Line.Length))
    New-PromptedCredential ($before -match '(\w+)[\s=:]*[$(]*\s*$' ? $Matches[1] : 'credential') "$Credential$UserName"
}

# $Given has the Texts of a --parameter, and the Data that the last of them holds as JSON or YAML, if it does.
function ConvertTo-Argument([hashtable] $Given, [string] $Name, [type] $Type) {
    $text = $Given.texts[-1]
    if ($Type -eq [string]) { return $text }
    if ($Type -eq [pscredential]) { return New-PromptedCredential $Name $text }
    if ($Type -eq [securestring]) { return ConvertTo-Secret $text }
    if ($Type -in [bool], [switch]) {
        if ($text -notmatch '^(\$?true|1|(\$?false|0))$') { Stop-Compilation 'Invalid --parameter' "$Name must be true or false." }
        return -not $Matches[2]
    }
    if ($Given.texts.Count -gt 1) { return , $Given.texts }
    if ($Given.ContainsKey('data')) { return , $Given.data }
    $Type.IsArray -or $Type -eq [array] ? (, $text.Split(',').Trim()) : $text
}

# Adds to $Arguments what the command line gives, and a stand-in for each secret that would be asked for.
function Complete-Argument([Collections.IDictionary] $Arguments, [scriptblock] $Block, [string] $Owner) {
    foreach ($parameter in $Block.Ast.ParamBlock.Parameters) {
        $name, $type = $parameter.Name.VariablePath.UserPath, $parameter.StaticType
        if ($parameter.Attributes.Where({ $_.TypeName.GetReflectionAttributeType() -eq [CredentialAttribute] })) { $type = [pscredential] }
        if ($Compilation.Given.arguments -and $Compilation.Given.arguments.ContainsKey($name)) {
            $Arguments[$name] = ConvertTo-Argument $Compilation.Given.arguments[$name] $name $type
            $Compilation.UsedNames[$name] = $true
        }
        elseif ($Arguments.Contains($name) -or -not (Test-Mandatory $parameter)) { continue }
        elseif ($type -eq [pscredential]) { $Arguments[$name] = New-PromptedCredential $name }
        elseif ($type -eq [securestring]) { $Arguments[$name] = (New-PromptedCredential $name $name).Password }
        else { Add-Fault 'Missing parameter' "$Owner needs $name. Give it with --parameter $name=<value>." (ConvertTo-Place $parameter.Extent) }
    }
    Assert-NoFault
}

# Gives the data with the defaults of the node `*` in each other node.
function Read-ConfigurationData([object] $Data) {
    if ($Compilation.Given.data) { $Data = $Compilation.Given.data }
    elseif ($Data -is [string] -or $Data -is [IO.FileInfo] -or $Data -is [PathInfo]) {
        $Data = Read-UserFile $Compilation.Scope.SessionState.Path.GetUnresolvedProviderPathFromPSPath("$Data")
    }
    else { $Data = @{ value = $Data ?? @{ AllNodes = @() } } }
    $place = $Data.file ? @{ file = $Data.file; line = 1; column = 1 } : (Get-UserPlace)
    $table = $Data.ContainsKey('text') ? (& $Compilation.Scope (Read-Configuration $Data.text $Data.file)) : $Data.value

    $refuse = { Stop-Compilation 'Invalid configuration data' $args[0] $place }
    if ($table -isnot [Collections.IDictionary] -or -not $table.Contains('AllNodes')) { & $refuse 'it must be a hashtable with the key AllNodes.' }
    $nodes = [ordered] @{}
    foreach ($node in $table['AllNodes']) {
        if ($node -isnot [Collections.IDictionary] -or -not $node['NodeName']) { & $refuse 'each item of AllNodes must be a hashtable with a NodeName.' }
        if ($nodes.Contains("$($node['NodeName'])")) { & $refuse "AllNodes has the node '$($node['NodeName'])' twice." }
        $nodes["$($node['NodeName'])"] = @{} + $node
    }
    $defaults = $nodes['*'] ?? @{}
    $nodes.Remove('*')
    foreach ($node in $nodes.get_Values()) { foreach ($key in $defaults.get_Keys()) { if (-not $node.ContainsKey($key)) { $node[$key] = $defaults[$key] } } }
    $merged = @{} + $table
    $merged['AllNodes'] = @($nodes.get_Values())
    $merged
}

# The parameters that the compiler gives every configuration, in the order of their positions.
function Get-CommonParameter { 'InstanceName', 'DependsOn', 'PsDscRunAsCredential', 'OutputPath', 'ConfigurationData' }

# The text of a configuration's function. It only gathers arguments: the body's own parameters convert and check them.
function Get-FunctionText([scriptblock] $Body, [int] $Number) {
    $own = [ordered] @{}
    foreach ($name in Get-CommonParameter) { $own[$name] = "`$$name" }
    foreach ($parameter in $Body.Ast.ParamBlock.Parameters) {
        $aliases = $parameter.Attributes.Where({ $_.TypeName.GetReflectionAttributeType() -eq [AliasAttribute] }).Extent.Text
        $position = Get-ParameterAttribute $parameter 'Position'
        $own[$parameter.Name.VariablePath.UserPath] = "$aliases" + ($position ? "[Parameter($(@($position)[0].Extent.Text))]" : '') +
            ($parameter.StaticType -eq [switch] ? '[switch]' : '') + $parameter.Name.Extent.Text
    }
    "[CmdletBinding()] param($($own.get_Values() -join ', ')) DscBridge\Call-Configuration $Number `$PSBoundParameters"
}
