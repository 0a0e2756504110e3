Set-StrictMode -Version 3.0

# A module sees the global table, whose defaults are meant for the user's own calls.
$PSDefaultParameterValues = @{}

$script:ModuleFolder = $PSScriptRoot

foreach ($folder in 'Private', 'Public') {
    foreach ($file in [IO.Directory]::GetFiles([IO.Path]::Combine($PSScriptRoot, $folder), '*.ps1')) {
        . $file
    }
}

Register-TypeCompleter
