# Dot-source this to run a configuration.
#
# A frame is a configuration that is running. Its Qualifier ends the id of each instance that it declares, as in
# `[File]Index::[Website]Shop`, and its DependsOn and RunAs go to them all.
using namespace System.Collections.Generic
using namespace System.Management.Automation.Language

# Runs a block of user code below a scope that has these variables.
function Invoke-Body([scriptblock] $Body, [hashtable] $Variables, [Collections.IDictionary] $Arguments = @{}) {
    $null = & ($Body.Module ?? $Compilation.Scope) {
        foreach ($DscBridgeVariable in $args[1].GetEnumerator()) { $ExecutionContext.SessionState.PSVariable.Set($DscBridgeVariable.Key, $DscBridgeVariable.Value) }
        $DscBridgeArguments = $args[2]
        & $args[0] @DscBridgeArguments
    } $Body $Variables $Arguments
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

function Invoke-Configuration([hashtable] $Definition, [Collections.IDictionary] $Bound, [string] $InstanceName) {
    $common, $arguments = @{}, [ordered] @{}
    foreach ($name in Get-CommonParameter) { if ($Bound.ContainsKey($name)) { $common[$name] = $Bound[$name] } }
    foreach ($name in Get-ParameterName $Definition.Body.Ast) { if ($Bound.ContainsKey($name)) { $arguments[$name] = $Bound[$name] } }
    if ($InstanceName) { $common.InstanceName = $InstanceName }
    $outer, $keywords, $isCut = $Compilation.Frame, [DynamicKeyword]::GetKeyword(), $false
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
        $isCut = $true
        Invoke-Body $body.Block $variables $arguments
        $isCut = $false
    }
    catch {
        $isCut = $false
        # A script that catches this would leave a node half compiled.
        if (-not $outer) { $Compilation.Failure ??= $_ }
        throw
    }
    finally {
        if ($isCut) { Add-Fault 'Unfinished configuration' "exit, break or continue cut $($Definition.Name) short." (ConvertTo-Place $Definition.Body.Ast.Extent) }
        $Compilation.Frame = $outer
        Set-Keyword $keywords
    }
}

function Invoke-Call([int] $Number, [Collections.IDictionary] $Bound) {
    Invoke-Configuration $Compilation.Definitions[$Number] $Bound
}
