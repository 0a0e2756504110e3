# Imports a path, or loaded modules, into a session that other resources' modules are in.
#
# PowerShell empties an exported variable when another module exports one of the same name, even as its own module
# sees it. So the values are put back.
param([object] $What)

$held = @(foreach ($module in Microsoft.PowerShell.Core\Get-Module) {
    foreach ($variable in $module.ExportedVariables.get_Values()) { , ($variable, $variable.get_Value()) }
})
try { . $ImportGlobally $What }
finally {
    foreach ($pair in $held) { if ($pair[0].get_Value() -isnot [object] -and $pair[1] -is [object]) { $pair[0].set_Value($pair[1]) } }
}
