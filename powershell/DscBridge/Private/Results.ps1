# The objects that the functions give. Their shapes are promises to scripts, and the format file draws on them.
# The engine does the judging: with --with-verdicts it prints a `result`, and `verdicts` on the instances in it.

# By the engine's statuses, in the order of the totals.
$script:StatusWords = [ordered] @{
    add     = @{ Test = 'Missing'; Plan = 'ToAdd'; Set = 'Added' }
    change  = @{ Test = 'Drifted'; Plan = 'ToChange'; Set = 'Changed' }
    remove  = @{ Test = 'Unwanted'; Plan = 'ToRemove'; Set = 'Removed' }
    run     = @{ Test = 'ToRun'; Plan = 'ToRun'; Set = 'Ran' }
    unknown = @{ Test = 'Unknown'; Plan = 'Unknown'; Set = 'Unknown' }
    same    = @{ Get = 'Read'; Test = 'InDesiredState'; Plan = 'Unchanged'; Set = 'Unchanged' }
    failed  = @{ Get = 'Failed'; Test = 'Failed'; Plan = 'Failed'; Set = 'Failed' }
    skipped = @{ Get = 'Skipped'; Test = 'Skipped'; Plan = 'Skipped'; Set = 'Skipped' }
}

function New-Change([psobject] $Change) {
    [pscustomobject] @{
        PSTypeName = 'DscBridge.Change'
        Property   = $Change.property
        Before     = Get-Field -Value $Change -Name before
        After      = Get-Field -Value $Change -Name after
        IsDefault  = [bool] (Get-Field -Value $Change -Name isDefault)
    }
}

function New-InstanceResult([object] $Verdict, [ValidateSet('Get', 'Test', 'Plan', 'Set')] [string] $Mode) {
    $found = Get-Field -Value $Verdict -Name found
    $changes = @(foreach ($change in $Verdict.changes) { New-Change -Change $change })
    $result = [ordered] @{
        PSTypeName = 'DscBridge.InstanceResult'
        Status     = $script:StatusWords[$Verdict.status][$Mode]
        Name       = $Verdict.name
        Type       = $Verdict.type
        Holders    = [string[]] $Verdict.holders
    }
    if ($Mode -eq 'Get') {
        $result.ActualState = $found
    }
    elseif ($Mode -eq 'Test') {
        $result.InDesiredState = $Verdict.status -eq 'same'
        $result.ActualState, $result.DesiredState = $found, (Get-Field -Value $Verdict -Name wanted)
        $result.Changes = $changes
    }
    else {
        $result.WhatIf = $Mode -eq 'Plan'
        $result.Changed = $Verdict.status -notin 'same', 'failed', 'skipped'
        # The members of an assertion are only tested, so they stay as they were found.
        $result.BeforeState, $result.AfterState = $found, ((Get-Field -Value $Verdict -Name left) ?? $found)
        $result.Changes = $changes
        $result.RestartRequired = @((Get-Field -Value $Verdict -Name left, _restartRequired) ?? @())
    }
    $result.Notes = [string[]] $Verdict.notes
    $result.Summary = (Format-InstanceResult -Result ([pscustomobject] $result)) -join "`n"
    [pscustomobject] $result
}

# The results of `dsc resource test` or `set`: one, or one for each member of a group.
function ConvertTo-InstanceResult([psobject] $Output, [string] $Mode) {
    foreach ($verdict in $Output.verdicts) {
        # Outside a document no test comes before the set, which may do more than its state shows.
        if ($Mode -in 'Plan', 'Set' -and -not $verdict.name -and $verdict.status -eq 'same') {
            $verdict.notes += $Mode -eq 'Plan' ? 'Its set would run all the same.' : 'Its set ran, and named no change.'
        }
        New-InstanceResult -Verdict $verdict -Mode $Mode
    }
}

function ConvertTo-ConfigurationResult([psobject] $Output, [string] $Mode) {
    $result = $Output.result
    $instances = @(foreach ($verdict in $Output.verdicts) { New-InstanceResult -Verdict $verdict -Mode $Mode })
    $whole = [ordered] @{ PSTypeName = 'DscBridge.ConfigurationResult'; Operation = $Mode }
    if ($Mode -eq 'Test') { $whole.InDesiredState = -not $result.hadErrors -and (Test-Passed -Results $result.results) }
    elseif ($Mode -ne 'Get') { $whole.Changed = [bool] $instances.Where({ $_.Changed }) }
    $whole.HadErrors = $result.hadErrors -or $instances.Where({ $_.Status -eq 'Failed' }).Count -gt 0
    $whole.Instances = $instances
    $whole.Outputs = Get-Field -Value $result -Name outputs
    $whole.RestartRequired = @((Get-Field -Value $result -Name executionInformation, restartRequired) ?? @())
    $whole.Duration = [Xml.XmlConvert]::ToTimeSpan($result.executionInformation.duration)
    $whole.Raw = $result
    $whole.Summary = (Format-ConfigurationResult -Result ([pscustomobject] $whole)) -join "`n"
    [pscustomobject] $whole
}

# The engine's own verdict on some tests. That of an include is a list of its members'.
function Test-Passed([object[]] $Results) {
    foreach ($each in $Results) {
        if (-not ($each.result -is [array] ? (Test-Passed -Results $each.result) : $each.result.inDesiredState)) {
            return $false
        }
    }
    $true
}

function ConvertTo-Document([psobject] $Document) {
    $Document.PSObject.TypeNames.Insert(0, 'DscBridge.Document')
    $Document
}

function ConvertTo-RemovalPlan([string] $Type, [object] $Plan, [object] $State) {
    $isAbsent = $false.Equals((Get-Field -Value $State -Name _exist)) -or
        'Absent' -eq (Get-Field -Value $State -Name Ensure)
    # A get gives its reasons against keeping the instance as it was described, which is not what is asked.
    if ($State -is [Management.Automation.PSCustomObject]) { $State.PSObject.Properties.Remove('Reasons') }
    New-InstanceResult -Mode Plan -Verdict @{
        name    = $null
        type    = $Type
        holders = @()
        status  = $isAbsent ? 'same' : 'remove'
        changes = @()
        notes   = @((Get-Field -Value $Plan -Name _metadata, whatIf) ?? @())
        found   = $State
        left    = $isAbsent ? $State : [pscustomobject] @{ _exist = $false }
    }
}
