# Tells what a new runspace would not undo: [a loaded class has a static property, bytes of memory in use].
param([Text.Json.JsonElement] $Request)

$statics = 'false'
foreach ($assembly in [AppDomain]::CurrentDomain.GetAssemblies()) {
    if (-not $assembly.IsDynamic -or $assembly.FullName -notlike 'PowerShell Class Assembly*') { continue }
    foreach ($type in $assembly.GetTypes()) {
        if ($type.GetProperties('Public, Static, DeclaredOnly').Count) { $statics = 'true' }
    }
}
"[$statics,$([Environment]::WorkingSet)]"
