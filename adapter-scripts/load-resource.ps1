# Imports a resource's module and finds its class or its functions. It gives the Module that holds them, all the Modules
# that they need, and for a class its Type.
using namespace System.Management.Automation

param([string] $ModulePath, [string] $File, [string] $Name, [bool] $Functions)

function Import-ByPath([string] $Path) {
    if ($SessionStore[$Path] -isnot [psmoduleinfo]) {
        $modules = $SessionStore['LastModule'] -is [psmoduleinfo] ? (& (Get-Script 'import-beside') $Path) : (. $ImportGlobally $Path)
        # Each of a manifest's ScriptsToProcess comes out as a module too, before the module itself.
        foreach ($imported in $modules) { if ($imported -is [psmoduleinfo]) { $SessionStore[$Path] = $imported } }
    }
    $SessionStore[$Path]
}

function Get-ModuleTree([psmoduleinfo] $Module, [Collections.ArrayList] $Seen) {
    if ($Seen.Contains($Module)) { return }
    $null = $Seen.Add($Module)
    foreach ($nested in $Module.NestedModules) { Get-ModuleTree $nested $Seen }
}

if ($Functions) {
    # The functions stand alone, but may count on what their module requires or exports.
    $root = try { Import-ByPath $ModulePath } catch { Microsoft.PowerShell.Utility\Write-Warning "$ModulePath could not be imported: $_" }
    $owner = Import-ByPath $File
    return @{ Modules = @($root.RequiredModules; $root; $owner) -ne $null; Module = $owner }
}

$root = Import-ByPath $ModulePath
$tree = [Collections.ArrayList]::new()
Get-ModuleTree $root $tree
$found = $null
foreach ($module in $tree) {
    if ($module.SessionState -isnot [SessionState]) { continue }
    # Only inside its module does a name mean this class, and not a namesake or another version of it.
    $type = & $module { $args[0] -as [type] } $Name
    if ($type -is [type] -and $type.IsDefined([DscResourceAttribute], $false) -and ($found -isnot [type] -or $module.get_Path() -eq $File)) { $found = $type }
}
if ($found -isnot [type]) { throw "Importing $ModulePath did not define the class $Name." }
@{ Modules = @($root.RequiredModules; $root); Module = $root; Type = $found }
