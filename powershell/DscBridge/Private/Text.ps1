# The text of a result's Summary, which is its default view. It is a property, and not the work of the format file, so
# that it outlasts a job or a remote session.

$script:LongestValue = 100

# What a resource or a file says must not drive the terminal.
function ConvertTo-HarmlessText([string] $Text) {
    $Text -replace '\r\n', "`n" -replace '[\p{Cc}\u202a-\u202e\u2066-\u2069-[\n\t]]', {
        '\u{0:x4}' -f [int] $_.Value[0]
    }
}

# As JSON, so that "1", 1, "" and null can be told apart.
function Format-Value([object] $Value) {
    $text = (ConvertTo-JsonScalar -Value $Value) ??
        (ConvertTo-EngineJson -Value $Value).Text.ToString().Replace(",`n", ', ').Replace("`n", '')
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
    $before, $after = foreach ($text in $before, $after) { Format-Excerpt -Text $text -Start $start }
    "$(ConvertTo-HarmlessText -Text $Change.Property): $before -> $after"
}

function Format-State([object] $State) {
    if (-not (Test-Record -Value $State)) { return Format-Excerpt -Text (Format-Value -Value $State) }
    foreach ($name in Get-FieldName -Value $State) {
        $text = Format-Value -Value (Get-Field -Value $State -Name $name)
        "$(ConvertTo-HarmlessText -Text $name): $(Format-Excerpt -Text $text)"
    }
}

function Format-Restart([object] $Restart) {
    foreach ($kind in Get-FieldName -Value $Restart) {
        $what = Get-Field -Value $Restart -Name $kind
        ConvertTo-HarmlessText -Text "Restart needed: $kind $((Get-Field -Value $what -Name name) ?? $what)"
    }
}

function Format-InstanceResult([psobject] $Result) {
    $name = @($Result.Holders; $Result.Name).Where({ $_ }) -join ' / '
    ConvertTo-HarmlessText -Text ("[$($Result.Status)] " + ($name ? "$name ($($Result.Type))" : $Result.Type))
    $details = @(
        if ($Result.Status -eq 'Read') { Format-State -State $Result.ActualState }
        foreach ($change in (Get-Field -Value $Result -Name Changes)) {
            Format-Change -Change $change -IsDefault:$change.IsDefault
        }
        foreach ($note in $Result.Notes) { (ConvertTo-HarmlessText -Text $note.TrimEnd()).Split("`n") }
        foreach ($restart in (Get-Field -Value $Result -Name RestartRequired)) { Format-Restart -Restart $restart }
    )
    foreach ($line in $details) { "    $line" }
}

function Format-ConfigurationResult([psobject] $Result) {
    foreach ($instance in $Result.Instances) { $instance.Summary }
    if ($Result.Instances) { '' }
    if ($Result.Outputs) { foreach ($line in Format-State -State $Result.Outputs) { "Output $line" } }
    $Result.RestartRequired | ForEach-Object -Process { Format-Restart -Restart $_ } | Select-Object -Unique
    $counts = foreach ($words in $script:StatusWords.Values) {
        $status = $words[$Result.Operation]
        $count = $Result.Instances.Where({ $_.Status -eq $status }).Count
        if ($count -gt 0) { "$count $(($status -creplace '(?<=.)[A-Z]', ' $0').ToLowerInvariant())" }
    }
    $heading = @{ Get = 'Get'; Test = 'Test'; Plan = 'Plan (nothing was changed)'; Set = 'Applied' }[$Result.Operation]
    "${heading}: $($counts ? $counts -join ', ' : 'no instances')."
}
