# The lines that the default views show for states and changes.

$script:LongestValue = 100

# What a resource or a file says must not drive the terminal.
function ConvertTo-HarmlessText([string] $Text) {
    $Text -replace '\r\n', "`n" -replace '[\p{Cc}\u202a-\u202e\u2066-\u2069-[\n\t]]', { '\u{0:x4}' -f [int] $_.Value[0] }
}

# As JSON, so that "1", 1, "" and null can be told apart.
function Format-Value([object] $Value) {
    $text = (ConvertTo-JsonScalar -Value $Value) ?? (ConvertTo-EngineJson -Value $Value).Text.ToString().Replace(",`n", ', ').Replace("`n", '')
    ConvertTo-HarmlessText -Text $text
}

function Format-Excerpt([string] $Text, [int] $Start) {
    $length = [Math]::Min($script:LongestValue, $Text.Length - $Start)
    ($Start -gt 0 ? '...' : '') + $Text.Substring($Start, $length) + ($Start + $length -lt $Text.Length ? '...' : '')
}

function Format-Change([psobject] $Change, [switch] $IsDefault) {
    $before = Format-Value -Value $Change.Before
    $after = $IsDefault ? '(default)' : (Format-Value -Value $Change.After)
    $start = 0
    if ([Math]::Max($before.Length, $after.Length) -gt $script:LongestValue) {
        # Long values are cut to where they first differ.
        $shorter = [Math]::Min($before.Length, $after.Length)
        while ($start -lt $shorter -and [int] $before[$start] -eq [int] $after[$start]) { $start++ }
        $start = [Math]::Max(0, $start - 20)
    }
    "$(ConvertTo-HarmlessText -Text $Change.Property): $(Format-Excerpt -Text $before -Start $start) -> $(Format-Excerpt -Text $after -Start $start)"
}

function Format-State([object] $State) {
    if (-not (Test-Record -Value $State)) { return Format-Excerpt -Text (Format-Value -Value $State) }
    foreach ($name in Get-FieldName -Value $State) {
        "$(ConvertTo-HarmlessText -Text $name): $(Format-Excerpt -Text (Format-Value -Value (Get-Field -Value $State -Name $name)))"
    }
}
