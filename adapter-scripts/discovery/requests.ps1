# Dot-source this for Invoke-Discovery, which answers the requests that read modules and runs none of their code.
# It needs session/caller.ps1 and values/out.ps1.
using namespace System.Text.Json

. "$PSScriptRoot/tree.ps1"
. "$PSScriptRoot/constants.ps1"
. "$PSScriptRoot/manifest.ps1"
. "$PSScriptRoot/script.ps1"
. "$PSScriptRoot/parameters.ps1"
. "$PSScriptRoot/composite.ps1"
. "$PSScriptRoot/types.ps1"

# For each pattern, the names that PowerShell's wildcards match.
function Select-ByWildcard([JsonElement] $Patterns, [JsonElement] $Names) {
    foreach ($pattern in $Patterns.EnumerateArray()) {
        , @(foreach ($name in $Names.EnumerateArray()) { try { if ("$name" -like "$pattern") { "$name" } } catch { break } })
    }
}

function ConvertTo-AnswerJson([object] $Answer) {
    # Letters beyond ASCII stay as they are, for Restore-Keyword to find.
    $options = [JsonSerializerOptions]::new()
    $options.Encoder = [Text.Encodings.Web.JavaScriptEncoder]::UnsafeRelaxedJsonEscaping
    Restore-Keyword ([JsonSerializer]::Serialize($Answer, [object], $options))
}

# It sends the answers for all files but the last as they come, and gives the last.
function Read-File([JsonElement] $Files, [hashtable] $Channel) {
    $left = $Files.GetArrayLength()
    foreach ($each in $Files.EnumerateArray()) {
        $text = $each.GetProperty('text').GetString()
        $form = $each.GetProperty('form').GetString()
        $syntax = if ($form -eq 'script') { Read-Script $text }
        elseif ($form -eq 'composite') { Read-Composite $text }
        else { Read-Manifest $text $each.GetProperty('file').GetString() $Channel['Caller'] }
        if (--$left -eq 0) { return $syntax }
        $Channel['Writer'].WriteLine('{"kind":"part","value":' + (ConvertTo-AnswerJson $syntax) + '}')
    }
}

function Invoke-Discovery([string] $Kind, [JsonElement] $Request, [hashtable] $Channel) {
    $answer = switch ($Kind) {
        'readFiles' { Read-File $Request.GetProperty('files') $Channel }
        'findTypes' { , @(foreach ($names in $Request.GetProperty('candidates').EnumerateArray()) { Find-DotnetType $names }) }
        'matchWildcards' { , @(Select-ByWildcard $Request.GetProperty('patterns') $Request.GetProperty('names')) }
    }
    ConvertTo-AnswerJson $answer
}
