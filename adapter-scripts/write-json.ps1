# Dot-source this for ConvertTo-JsonString.

function ConvertTo-JsonString([string] $Text) {
    [Web.HttpUtility]::JavaScriptStringEncode($Text, $true)
}
