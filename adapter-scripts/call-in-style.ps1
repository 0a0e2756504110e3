# Converts the input and calls a method or function in one of the styles that invoker.ts names.
param(
    [hashtable] $Resource, [string] $Method, [string] $Style, [Text.Json.JsonElement] $Members,
    [string] $BreakFile, [string] $BreakLine
)

$type = $Resource['Type']
if ($Style -eq 'function') {
    $command = & $Resource['Module'] { $ExecutionContext.InvokeCommand.GetCommand($args[0], 'Function') } "$Method-TargetResource"
    $arguments = @{}
    $takesCim = $false
    foreach ($member in $Members.EnumerateObject()) {
        $parameter = $command.Parameters[$member.Name]
        if (-not $parameter -or $member.Value.ValueKind -eq 'Null') { continue }
        $arguments[$member.Name] = ConvertFrom-Element $member.Value $parameter.ParameterType
        if (Test-CimType $parameter.ParameterType) { $takesCim = $true }
    }
    if ($takesCim -and -not $IsWindows) { $command = & "$PSScriptRoot/untype-cim-parameters.ps1" $command }
}
elseif ($Style -like '*hashtable') { $argument = ConvertTo-Dictionary $Members }
elseif ($Style -ne 'static-bare') { $argument = (New-Instance $type $Members)[0] }

$debugger = [runspace]::DefaultRunspace.Debugger
$breakpoint = $BreakFile ? $debugger.SetLineBreakpoint($BreakFile, [int] $BreakLine, 0, $null) : $null

if ($Style -eq 'instance') { $result = $argument.$Method() }
elseif ($Style -eq 'function') { $result = @(& $command @arguments) }
elseif ($Style -eq 'static-bare') { $result = $type::$Method() }
elseif ($Style -eq 'static-preview') { $result = $type::$Method($argument, $true) }
elseif ($Style -eq 'static-apply') { $result = $type::$Method($argument, $false) }
elseif ($Style -like 'static*') { $result = $type::$Method($argument) }
else { $result = $type::new().$Method($argument) }

if ($breakpoint) { $null = $debugger.RemoveBreakpoint($breakpoint) }
, $result
