# Judges one instance of a test, a plan or a set, by the rules of the engine's own summary.

# In the order of the totals.
$script:StatusWords = [ordered] @{
    add     = @{ Test = 'Missing'; Plan = 'ToAdd'; Set = 'Added' }
    change  = @{ Test = 'Drifted'; Plan = 'ToChange'; Set = 'Changed' }
    remove  = @{ Test = 'Unwanted'; Plan = 'ToRemove'; Set = 'Removed' }
    runs    = @{ Test = 'ToRun'; Plan = 'ToRun'; Set = 'Ran' }
    unknown = @{ Test = 'Unknown'; Plan = 'Unknown'; Set = 'Unknown' }
    same    = @{ Get = 'Read'; Test = 'InDesiredState'; Plan = 'Unchanged'; Set = 'Unchanged' }
    failed  = @{ Get = 'Failed'; Test = 'Failed'; Plan = 'Failed'; Set = 'Failed' }
    skipped = @{ Get = 'Skipped'; Test = 'Skipped'; Plan = 'Skipped'; Set = 'Skipped' }
}

$script:NamesOfNoValue = 'Reasons', '_inDesiredState', '_metadata', '_restartRequired', '_unknown'

function Test-Absent([object] $State) {
    $false.Equals((Get-Field -Value $State -Name _exist)) -or 'Absent' -eq (Get-Field -Value $State -Name Ensure)
}

function Test-Blank([object] $Value) {
    $null -eq $Value -or (($Value -is [string] -or $Value -is [array]) -and $Value.Length -eq 0)
}

function Get-Reason([object] $State, [string] $Lead) {
    foreach ($reason in (Get-Field -Value $State -Name Reasons)) {
        $phrase = $reason -is [string] ? $reason : (Get-Field -Value $reason -Name Phrase)
        if (-not $phrase) { $phrase = Get-Field -Value $reason -Name Code }
        if ($phrase) { "${Lead}: $phrase" }
    }
}

function Get-Change([hashtable] $Leaf) {
    $given = @(Get-FieldName -Value $Leaf.After)
    foreach ($name in $Leaf.Names.Where({ $_ -notin $script:NamesOfNoValue })) {
        $before, $after = (Get-Field -Value $Leaf.Before -Name $name), (Get-Field -Value $Leaf.After -Name $name)
        # A test may find fault with a property that was left out, for which the resource has a default.
        $isDefault = $Leaf.IsTest -and $name -notin $given
        if ($name -eq '_exist') { $before, $after = ($before ?? $true), ($after ?? ($isDefault ? $null : $true)) }
        if ($isDefault -or -not (Test-Blank -Value $before) -or -not (Test-Blank -Value $after)) {
            [pscustomobject] @{
                PSTypeName = 'DscBridge.Change'
                Property   = $name
                Before     = $before
                After      = $after
                IsDefault  = $isDefault
            }
        }
    }
}

function Compare-Leaf([hashtable] $Leaf, [string] $Mode) {
    $changes = @(Get-Change -Leaf $Leaf)
    $state, $lead = $Mode -eq 'Set' ? ($Leaf.After, 'Reason after the set') : ($Leaf.Before, 'Reason')
    $notes = @(Get-Reason -State $state -Lead $lead)
    $wasAbsent, $isAbsent = (Test-Absent -State $Leaf.Before), (Test-Absent -State $Leaf.After)
    $existence = $changes.Where({ $_.Property -in 'Ensure', '_exist' })
    if ($Leaf.IsTest) {
        if ($existence.Where({ $_.IsDefault })) { $isAbsent = -not $wasAbsent }
        # Nothing else is wanted of an instance that is to go.
        if ($isAbsent -and -not $wasAbsent -and $existence) { $changes = @($existence) }
        $scripts, $changes = $changes.Where({ $_.Property -eq 'TestScript' -and $null -eq $_.Before }, 'Split')
        $notes = @($scripts.ForEach({ "$($_.Property) gave false." })) + $notes
    }
    @{
        Kind    = $wasAbsent -eq $isAbsent ? 'change' : $wasAbsent ? 'add' : 'remove'
        Changes = @($changes)
        Notes   = $notes
    }
}

# Gives the kind, which is a key of the words above, the changes, and what is said of the instance.
function Get-Verdict([hashtable] $Leaf, [string] $Mode) {
    $verdict = $Leaf.Differs ? (Compare-Leaf -Leaf $Leaf -Mode $Mode) : @{ Kind = 'same'; Changes = @(); Notes = @() }
    if ($Leaf.Effect -and $script:StatusWords.Contains($Leaf.Effect.effect)) {
        $verdict.Kind = $Leaf.Effect.effect
        $verdict.Notes += $Leaf.Effect.message
        if ($verdict.Kind -ne 'runs') { $verdict.Changes = @() }
    }
    foreach ($notes in $Leaf.Notes, (Get-Field -Value $Leaf.After -Name _metadata, whatIf)) {
        $verdict.Notes += @($notes)
    }
    $verdict.Notes = @($verdict.Notes.Where({ $_ -is [string] }))
    if ($verdict.Kind -eq 'change' -and -not $verdict.Changes -and -not $verdict.Notes) {
        $verdict.Notes = @('No property that it reports shows the difference.')
    }
    $verdict
}
