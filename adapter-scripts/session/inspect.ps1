# Answers `inspect`: tells what new runspaces would not undo.
$hasStatics = 'false'
foreach ($assembly in [AppDomain]::CurrentDomain.GetAssemblies()) {
    if (-not $assembly.IsDynamic -or $assembly.FullName -notlike 'PowerShell Class Assembly*') { continue }
    foreach ($type in $assembly.GetTypes()) {
        if ($type.GetProperties('Public, Static, DeclaredOnly').Count) { $hasStatics = 'true' }
    }
}
'{"hasStatics":' + $hasStatics + ',"bytes":' + [Environment]::WorkingSet + '}'
