# Answers `runScript`: runs the script of a script resource.
using namespace System.Management.Automation.Language

param([hashtable] $Loaded, [Text.Json.JsonElement] $Request)

$given = ConvertTo-Dictionary $Request
$variables = $given.variables ?? @{}

function Read-Script([string] $Text) {
    $faults = $null
    $tree = [Parser]::ParseInput($Text, [ref] $null, [ref] $faults)
    if ($faults) { throw "The script has a syntax error in its line $($faults[0].Extent.StartLineNumber): $($faults[0].Message)" }
    $tree
}

# In a block that runs elsewhere, $using: has its usual meaning, and finds the variable by itself.
function Test-Remote([Ast] $Node) {
    for (; $Node; $Node = $Node.Parent) {
        if ($Node -is [ScriptBlockExpressionAst] -and $Node.Parent -is [CommandAst] -and
            ($Node.Parent.GetCommandName() -in 'Invoke-Command', 'Start-Job', 'Start-ThreadJob' -or $Node.Parent.CommandElements.ParameterName -contains 'Parallel')) {
            return $true
        }
    }
    $false
}

# Only the word `using:` leaves the text. The values stay data.
function Remove-Using([string] $Text) {
    if (-not $variables.PSBase.Count) { return $Text }
    $uses = @([Parser]::ParseInput($Text, [ref] $null, [ref] $null).FindAll({ $args[0] -is [UsingExpressionAst] }, $true))
    [Array]::Reverse($uses)
    foreach ($use in $uses) {
        $variable = [UsingExpressionAst]::ExtractUsingVariable($use).VariablePath.UserPath
        if (-not $variables.ContainsKey($variable) -or (Test-Remote $use)) { continue }
        $Text = $Text.Remove($Text.IndexOf('using:', $use.Extent.StartOffset, [StringComparison]::OrdinalIgnoreCase), 'using:'.Length)
    }
    $Text
}

# A runspace that has run no script is in a new process, which no SetScript has run in.
if (-not ($given.followsSet -and $Loaded['LastScript'])) { Restore-Caller $Loaded['Channel']['Caller'] }
$Loaded['LastScript'] = 'inline'

$tree = Read-Script (Remove-Using $given.script)
$parameters = @($tree.ParamBlock.Parameters) -ne $null
$arguments = $given.ContainsKey('input') ? (, $given.input) : @()
if ($given.checkParameters -and $parameters.Count -ne $arguments.Count) {
    $names = foreach ($parameter in $parameters) { ConvertTo-JsonString $parameter.Name.VariablePath.UserPath }
    return '{"unfitParameters":[' + ($names -join ',') + ']}'
}

$scope = [psmoduleinfo]::new($true)
foreach ($entry in ($given.scripts ?? @{}).GetEnumerator()) { $scope.SessionState.PSVariable.Set($entry.Key, (Remove-Using $entry.Value)) }
foreach ($entry in $variables.GetEnumerator()) { $scope.SessionState.PSVariable.Set($entry.Key, $entry.Value) }
$global:DSCMachineStatus = 0
$global:Error.Clear()
$ending = @{}
$output = @(& "$PSScriptRoot/run-block.ps1" $scope $tree.GetScriptBlock() $arguments $ending)
if (-not $ending.Returned -and $LASTEXITCODE) { throw "The script ended with exit code $LASTEXITCODE." }

$restart = $global:DSCMachineStatus -eq 1 ? 'true' : 'false'
$json = '[' + ((ConvertTo-JsonItem $output) -join ',') + ']'
'{"output":' + (ConvertTo-JsonString $json) + ',"restart":' + $restart + ',"silencedErrors":' + $global:Error.Count + '}'
