# Dot-source this for Invoke-Discovery, which answers the requests that read modules and runs none of their code.
# It needs session/caller.ps1 and values/out.ps1.
using namespace System.Text.Json

. "$PSScriptRoot/tree.ps1"
. "$PSScriptRoot/constants.ps1"
. "$PSScriptRoot/manifest.ps1"
. "$PSScriptRoot/script.ps1"
. "$PSScriptRoot/types.ps1"

# For each pattern, the names that PowerShell's wildcards match.
function Select-ByWildcard([JsonElement] $Patterns, [JsonElement] $Names) {
    foreach ($pattern in $Patterns.EnumerateArray()) {
        , @(foreach ($name in $Names.EnumerateArray()) { try { if ("$name" -like "$pattern") { "$name" } } catch { break } })
    }
}

function Invoke-Discovery([string] $Kind, [JsonElement] $Request, [hashtable] $Caller) {
    $answer = switch ($Kind) {
        'readManifest' { Read-Manifest $Request.GetProperty('text').GetString() $Request.GetProperty('file').GetString() $Caller }
        'readScript' { Read-Script $Request.GetProperty('text').GetString() }
        'findTypes' { , @(foreach ($names in $Request.GetProperty('candidates').EnumerateArray()) { Find-DotnetType $names }) }
        'matchWildcards' { , @(Select-ByWildcard $Request.GetProperty('patterns') $Request.GetProperty('names')) }
    }
    # Letters beyond ASCII stay as they are, for Restore-Keyword to find.
    $options = [JsonSerializerOptions]::new()
    $options.Encoder = [Text.Encodings.Web.JavaScriptEncoder]::UnsafeRelaxedJsonEscaping
    Restore-Keyword ([JsonSerializer]::Serialize($answer, [object], $options))
}
