# Dot-source this for what the statements of a configuration do when they run.
#
# A frame is a configuration that is running. Its Qualifier ends the id of each instance that it declares, as in
# `[File]Index::[Website]Shop`, and its DependsOn and RunAs go to them all.
using namespace System.Collections.Generic
using namespace System.Management.Automation
using namespace System.Management.Automation.Language

# Runs a block of user code below a scope that has these variables.
function Invoke-Body([scriptblock] $Body, [hashtable] $Variables, [Collections.IDictionary] $Arguments = @{}) {
    $null = & ($Body.Module ?? $Compilation.Scope) {
        foreach ($DscBridgeVariable in $args[1].GetEnumerator()) { $ExecutionContext.SessionState.PSVariable.Set($DscBridgeVariable.Key, $DscBridgeVariable.Value) }
        $DscBridgeArguments = $args[2]
        & $args[0] @DscBridgeArguments
    } $Body $Variables $Arguments
}

function Add-Definition([string] $Name, [scriptblock] $Body, [hashtable] $Parsed) {
    $function = [scriptblock]::Create((Get-FunctionText $Body $Compilation.Definitions.Count))
    $Compilation.Definitions.Add(@{ Name = $Name; Body = $Body; Parsed = $Parsed; IsMeta = $Parsed.IsMeta; Uses = $Parsed.Uses; IsCalled = $false })
    $module = $Body.Module ?? $Compilation.Scope
    $null = . $module { $ExecutionContext.InvokeProvider.Item.Set("function:$($args[0])", $args[1]) } $Name $module.NewBoundScriptBlock($function)
}

function Find-Definition([string] $Name) {
    $Compilation.Definitions.FindLast({ $args[0].Name -eq $Name })
}

# Composites such as PowerStig's name classes that a module which they use gets from another.
function Add-InnerType([psmoduleinfo] $Module, [ScriptBlockAst] $Tree) {
    $inner = foreach ($path in @($Module.NestedModules.NestedModules.Path) -like '*.psm1') { "using module '$([CodeGeneration]::EscapeSingleQuotedStringContent($path))'" }
    if (-not $inner -or -not $Tree.UsingStatements) { return }
    # These take the place of the module's own, so those are repeated.
    $all = [Parser]::ParseInput(@($inner; $Tree.UsingStatements.Extent.Text) -join "`n", $Tree.Extent.File, [ref] $null, [ref] $null)
    . $Module $all.GetScriptBlock()
}

# Runs the file of a composite resource as a module, and gives its configuration.
function Import-Composite([string] $Id) {
    if ($Compilation.Composites.ContainsKey($Id)) { return $Compilation.Composites[$Id] }
    $source, $outer = (Read-UserFile '' $Id), [DynamicKeyword]::GetKeyword()
    $block = Read-Configuration $source.text $source.file
    try {
        Set-Keyword (New-ConfigurationKeyword)
        $module = New-Module -ScriptBlock $block -Function @() -Cmdlet @()
    }
    finally { Set-Keyword $outer }
    Add-InnerType $module $block.Ast
    $definition = Find-Definition $source.name
    if ($definition.Body.File -ne $source.file) { Stop-Compilation 'Invalid composite resource' "$($source.file) did not define the configuration $($source.name)." }
    ($Compilation.Composites[$Id] = $definition)
}

function Add-Secret([object[]] $Values) {
    foreach ($json in Find-Secret $Values) { $null = $Compilation.Secrets.Add($json) }
}

function Get-Dependency([hashtable] $Frame, [object] $Written) {
    $Frame.DependsOn
    foreach ($id in $Written) { if ($id) { "$id$($Frame.Qualifier)" } }
}

# The frame of a call that no configuration makes, or nothing where that is not to run.
function Start-Call([hashtable] $Definition, [hashtable] $Common, [Collections.IDictionary] $Arguments) {
    $name, $wanted = $Definition.Name, $Compilation.Given.configuration
    if ($wanted -and $name -ne $wanted) { return $null }
    $Definition.IsCalled = $true
    $call = @{ name = $name; isMeta = $Definition.IsMeta; output = "$($Common.OutputPath ?? $name)"; nodes = [List[string]]::new(); statements = [List[string]]::new() }
    $Compilation.Calls.Add($call)
    if ($Definition.IsMeta) {
        foreach ($each in Get-ParameterName $Definition.Body.Ast) { $Compilation.UsedNames[$each] = $true }
        return $null
    }
    if (-not $Compilation.Given.composite) { Complete-Argument $Arguments $Definition.Body "the configuration $name" }
    $data = Read-ConfigurationData $Common.ConfigurationData
    $variables = & $Compilation.Scope { $ExecutionContext.InvokeProvider.ChildItem.Get('variable:', $false) }
    Add-Secret @($data; $Arguments; foreach ($variable in $variables) { , $variable.Value })
    @{ Call = $call; Data = $data; Qualifier = ''; DependsOn = @(); RunAs = $Common.PsDscRunAsCredential; Depth = 0 }
}

function Start-Nested([hashtable] $Definition, [hashtable] $Common) {
    $outer = $Compilation.Frame
    if ($outer.Depth -ge 64) { Stop-Compilation 'Configurations are nested too deeply' "$($Definition.Name) lies deeper than the limit of 64." }
    $Definition.IsCalled = $true
    $id = "[$($Definition.Name)]$($Common.InstanceName)$($outer.Qualifier)"
    $frame = $outer.Clone()
    $frame.Depth++
    $frame.DependsOn = @(Get-Dependency $outer $Common.DependsOn)
    $frame.RunAs = $Common.PsDscRunAsCredential ?? $outer.RunAs
    # One that is called like a function, with no name, adds to its caller.
    if ($Common.InstanceName) {
        $frame.Qualifier = "::$id"
        Add-Statement $id '' $frame.DependsOn (Get-UserPlace) '{}'
    }
    $frame
}

function Invoke-Configuration([hashtable] $Definition, [Collections.IDictionary] $Bound) {
    $common, $arguments = @{}, [ordered] @{}
    foreach ($name in Get-CommonParameter) { if ($Bound.ContainsKey($name)) { $common[$name] = $Bound[$name] } }
    foreach ($name in Get-ParameterName $Definition.Body.Ast) { if ($Bound.ContainsKey($name)) { $arguments[$name] = $Bound[$name] } }
    $outer, $keywords = $Compilation.Frame, [DynamicKeyword]::GetKeyword()
    try {
        $frame = $outer ? (Start-Nested $Definition $common) : (Start-Call $Definition $common $arguments)
        if (-not $frame) { return }
        foreach ($parameter in $Definition.Body.Ast.ParamBlock.Parameters) {
            $name = $parameter.Name.VariablePath.UserPath
            if (-not $arguments.Contains($name) -and (Test-Mandatory $parameter)) { Stop-Compilation 'Missing property' "$($Definition.Name) needs $name." }
        }
        $body = Get-RunnableBody $Definition
        Set-Keyword @($keywords; $body.Keywords)
        $Compilation.Frame = $frame
        $variables = $common + @{ AllNodes = $frame.Data['AllNodes'] }
        $variables.ConfigurationData = $frame.Data
        if ($null -ne $Compilation.Node) { $variables += $Compilation.Node }
        Invoke-Body $body.Block $variables $arguments
    }
    catch {
        # A script that catches this would leave a node half compiled.
        if (-not $outer) { $Compilation.Failure ??= $_ }
        throw
    }
    finally {
        $Compilation.Frame = $outer
        Set-Keyword $keywords
    }
}

function Invoke-Call([int] $Number, [Collections.IDictionary] $Bound) {
    Invoke-Configuration $Compilation.Definitions[$Number] $Bound
}

function Invoke-Node([string[]] $Names, [scriptblock] $Body) {
    $outer, $frame = $Compilation.Node, $Compilation.Frame
    $selected = @(foreach ($name in $Names) { if ($name) { $frame.Data['AllNodes'].Where({ $_['NodeName'] -eq $name })[0] ?? @{ NodeName = $name } } })
    if ($outer) {
        $selected = $selected.Where({ $_['NodeName'] -eq $outer.NodeName })
        if (-not $selected -and $Names) { Stop-Compilation 'Nested node' "a Node block for $($Names -join ', ') stands inside that of $($outer.NodeName)." }
    }
    elseif (-not $selected) {
        $advice = $frame.Data['AllNodes'] ? '' : ' $AllNodes is empty: give it with --configuration-data.'
        $Compilation.Notes.Add("The Node block in line $((Get-UserPlace).line) names no node, so it did not run.$advice")
    }
    try {
        foreach ($node in $selected) {
            $Compilation.Node = @{ Node = $node; NodeName = "$($node['NodeName'])"; SelectedNodes = $selected }
            $frame.Call.nodes.Add($Compilation.Node.NodeName)
            Invoke-Body $Body $Compilation.Node
        }
    }
    finally { $Compilation.Node = $outer }
}

# One without a $Keyword is a nested configuration, which others may depend on.
function Add-Statement([string] $Id, [string] $Keyword, [string[]] $DependsOn, [hashtable] $Place, [string] $Properties) {
    $node, $id, $keyword, $file, $values = ConvertTo-JsonItem @($Compilation.Node.NodeName, $Id, $Keyword, $Place.file, $Properties)
    $needs, $at = ((ConvertTo-JsonItem $DependsOn) -join ','), "{`"file`":$file,`"line`":$($Place.line),`"column`":$($Place.column)}"
    $Compilation.Frame.Call.statements.Add("{`"node`":$node,`"id`":$id,`"keyword`":$keyword,`"dependsOn`":[$needs],`"place`":$at,`"properties`":$values}")
}

function Add-Instance([string] $Keyword, [string] $Id, [hashtable] $Value, [string] $Source, [SessionState] $Caller) {
    $frame = $Compilation.Frame
    $place = $Source -match '^(.+)::(\d+)::(\d+)::' ? @{ file = $Matches[1]; line = [int] $Matches[2]; column = [int] $Matches[3] } : (Get-UserPlace)
    $needs = @(Get-Dependency $frame $Value['DependsOn'])
    $Value.Remove('DependsOn')
    if ($frame.RunAs) {
        if ($Value['PsDscRunAsCredential']) { Stop-Compilation 'Two users to run as' 'both this instance and the configuration that holds it have a PsDscRunAsCredential.' $place }
        $Value['PsDscRunAsCredential'] = $frame.RunAs
    }
    Add-Statement $Id $Keyword $needs $place (ConvertTo-PropertyJson $Value $Source $Caller)
}

function Invoke-Nested([hashtable] $Definition, [string] $Name, [hashtable] $Value) {
    $bound = $Value.Clone()
    $bound['InstanceName'] ??= $Name
    Invoke-Configuration $Definition $bound
}

function Invoke-Statement {
    [CmdletBinding()]
    param([DynamicKeyword] $KeywordData, [object] $Name, [object] $Value, [string] $SourceMetadata)

    if ($Compilation.Bodies.ContainsKey($SourceMetadata)) { return Add-Definition $Name $Value $Compilation.Bodies[$SourceMetadata] }
    $frame, $id = $Compilation.Frame, $KeywordData.ResourceName
    if (-not $frame -or -not $id) { Stop-Compilation 'Misplaced statement' 'it runs outside the configuration that it was written in.' }
    $keyword = $Compilation.Keywords[$id]
    if ($keyword.Kind -notin 'node', 'embedded', 'ignored' -and "$Name" -eq '') { Stop-Compilation 'Missing name' "the name of this $($keyword.Name) is empty." }
    switch ($keyword.Kind) {
        'node' { Invoke-Node $Name $Value }
        'composite' { Invoke-Nested (Import-Composite $id) "$Name" $Value }
        'configuration' { Invoke-Nested (Find-Definition $keyword.Name) "$Name" $Value }
        'embedded' {
            $json = '{"embedded":' + (ConvertTo-JsonString $id) + ',"properties":' + (ConvertTo-PropertyJson $Value $SourceMetadata $PSCmdlet.SessionState) + '}'
            [pscustomobject] @{ PSTypeName = 'DscBridge.Embedded'; Json = $json }
        }
        'ignored' {
            if ($keyword.Name -eq 'LocalConfigurationManager') { $Compilation.Calls.Add(@{ name = "The LocalConfigurationManager block of $($frame.Call.name)"; isMeta = $true; output = $frame.Call.output; nodes = @() }) }
            else { $Compilation.Notes.Add("The $($keyword.Name) block was left out: it only describes a MOF.") }
        }
        'resource' { Invoke-Unhooked { Add-Instance $id "[$($keyword.Name)]$Name$($frame.Qualifier)" $Value $SourceMetadata $PSCmdlet.SessionState } }
    }
}
