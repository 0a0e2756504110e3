# The objects that the functions give. Their shapes are promises to scripts, and the format file draws on them.

function New-InstanceResult([hashtable] $Leaf, [ValidateSet('Get', 'Test', 'Plan', 'Set')] [string] $Mode) {
    $verdict = Get-Verdict -Leaf $Leaf -Mode $Mode
    $result = [ordered] @{
        PSTypeName = 'DscBridge.InstanceResult'
        Status     = $script:StatusWords[$verdict.Kind][$Mode]
        Name       = $Leaf.Name
        Type       = $Leaf.Type
        Holders    = [string[]] $Leaf.Holders
    }
    if ($Mode -eq 'Get') {
        $result.ActualState = $Leaf.Before
    }
    elseif ($Mode -eq 'Test') {
        $result.InDesiredState = $verdict.Kind -eq 'same'
        $result.ActualState, $result.DesiredState = $Leaf.Before, $Leaf.After
        $result.Changes = $verdict.Changes
    }
    else {
        $result.WhatIf = $Mode -eq 'Plan'
        $result.Changed = $verdict.Kind -notin 'same', 'failed', 'skipped'
        # The members of an assertion are only tested, so they stay as they were found.
        $result.BeforeState, $result.AfterState = $Leaf.Before, ($Leaf.IsTest ? $Leaf.Before : $Leaf.After)
        $result.Changes = $verdict.Changes
        $result.RestartRequired = @((Get-Field -Value $Leaf.After -Name _restartRequired) ?? @())
    }
    $result.Notes = [string[]] $verdict.Notes
    $result.Summary = (Format-InstanceResult -Result ([pscustomobject] $result)) -join "`n"
    [pscustomobject] $result
}

# The results of `dsc resource test` or `set`: one, or one for each member of a group.
function ConvertTo-InstanceResult([object] $Result, [string] $Type, [string] $Mode) {
    foreach ($leaf in Get-Leaf -Instance @{ type = $Type; result = $Result }) {
        # Outside a document no test comes before the set, which may do more than its state shows.
        if ($Mode -in 'Plan', 'Set' -and -not $leaf.Name -and -not $leaf.Differs) {
            $leaf.Notes = $Mode -eq 'Plan' ? 'Its set would run all the same.' : 'Its set ran, and named no change.'
        }
        New-InstanceResult -Leaf $leaf -Mode $Mode
    }
}

function ConvertTo-ConfigurationResult([psobject] $Result, [string] $Mode) {
    $instances = @(
        foreach ($instance in $Result.results) {
            foreach ($leaf in Get-Leaf -Instance $instance) { New-InstanceResult -Leaf $leaf -Mode $Mode }
        }
        foreach ($each in $Result.messages) {
            $message = $each.message.Replace("Instance '$($each.name)' ($($each.type)): ", '')
            $effect = @{ effect = $each.level -eq 'error' ? 'failed' : 'skipped'; message = $message }
            New-InstanceResult -Leaf (New-Leaf -Instance $each -Holders @() -Fields @{ Effect = $effect }) -Mode $Mode
        }
    )
    $whole = [ordered] @{ PSTypeName = 'DscBridge.ConfigurationResult'; Operation = $Mode }
    if ($Mode -eq 'Test') { $whole.InDesiredState = -not $Result.hadErrors -and (Test-Passed -Results $Result.results) }
    elseif ($Mode -ne 'Get') { $whole.Changed = [bool] $instances.Where({ $_.Changed }) }
    $whole.HadErrors = $Result.hadErrors -or $instances.Where({ $_.Status -eq 'Failed' }).Count -gt 0
    $whole.Instances = $instances
    $whole.Outputs = Get-Field -Value $Result -Name outputs
    $whole.RestartRequired = @((Get-Field -Value $Result -Name executionInformation, restartRequired) ?? @())
    $whole.Duration = [Xml.XmlConvert]::ToTimeSpan($Result.executionInformation.duration)
    $whole.Raw = $Result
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
    # A get gives its reasons against keeping the instance as it was described, which is not what is asked.
    if ($State -is [Management.Automation.PSCustomObject]) { $State.PSObject.Properties.Remove('Reasons') }
    $fields = @{ Before = $State; After = $State; Notes = Get-Field -Value $Plan -Name _metadata, whatIf }
    if (-not (Test-Absent -State $State)) {
        $fields.After = [pscustomobject] @{ _exist = $false }
        $fields.Differs = $true
    }
    New-InstanceResult -Leaf (New-Leaf -Instance @{ type = $Type } -Holders @() -Fields $fields) -Mode Plan
}
