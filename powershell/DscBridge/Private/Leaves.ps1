# Finds, in the engine's results, the instances that hold no others. A group, an include and an adapter each nest their
# members in a way of their own, and say little of them at their own level.

function New-Leaf([object] $Instance, [string[]] $Holders, [hashtable] $Fields) {
    $leaf = @{
        Name = Get-Field -Value $Instance -Name name; Type = Get-Field -Value $Instance -Name type; Holders = $Holders
        Effect = Get-Field -Value $Instance -Name metadata, dsc-bridge
        Notes = (Get-Field -Value $Instance -Name executionInformation, whatIf) ??
            (Get-Field -Value $Instance -Name metadata, whatIf)
        # The state that was found, and the one that is wanted, planned or left.
        Before = $null; After = $null; Names = @(); Differs = $false; IsTest = $false
    }
    foreach ($key in $Fields.Keys) { $leaf[$key] = $Fields[$key] }
    $leaf.Names = @($leaf.Names).Where({ $null -ne $_ })
    $leaf
}

function Test-MemberList([object] $Value, [string] $Key) {
    if ($Value -isnot [array]) { return $false }
    foreach ($item in $Value) {
        $names = @(Get-FieldName -Value $item)
        if ('type' -notin $names -or $Key -notin $names) { return $false }
    }
    $true
}

# For the items of an assertion or of another adapter, which name no properties.
function Get-DifferingName([object] $Wanted, [object] $Found) {
    foreach ($name in Get-FieldName -Value $Wanted) {
        $one, $other = foreach ($state in $Wanted, $Found) { Format-Value -Value (Get-Field -Value $state -Name $name) }
        if ($one -cne $other) { $name }
    }
}

# Items and their counterparts come in the same order, unless an adapter left some out.
function Get-Counterpart([object[]] $Items, [object[]] $Counterparts, [int] $Index) {
    if ($Counterparts.Count -eq $Items.Count) { return Get-Field -Value $Counterparts[$Index] -Name properties }
    foreach ($each in $Counterparts) {
        if ((Get-Field -Value $each -Name name) -ceq $Items[$Index].name) {
            return Get-Field -Value $each -Name properties
        }
    }
}

function Get-StateLeaf([object] $Instance, [object] $Result, [string[]] $Holders, [string[]] $Inside) {
    $state = Get-Field -Value $Result -Name actualState
    # A group of one member within a group has that member as its state.
    if (Test-MemberList -Value @(, $state) -Key result) { return Get-Leaf -Instance $state -Holders $Inside }
    $items = Get-Field -Value $state -Name result
    if (-not (Test-MemberList -Value $items -Key properties) -or @(Get-FieldName -Value $state).Count -gt 1) {
        return New-Leaf -Instance $Instance -Holders $Holders -Fields @{ Before = $state }
    }
    foreach ($item in $items) { New-Leaf -Instance $item -Holders $Inside -Fields @{ Before = $item.properties } }
}

function Get-TestLeaf([object] $Instance, [object] $Result, [string[]] $Holders, [string[]] $Inside) {
    $actual, $desired, $differs = $Result.actualState, $Result.desiredState, -not $Result.inDesiredState
    $own = @{
        IsTest  = $true
        Before  = $actual
        After   = $desired
        Differs = $differs
        Names   = $Result.differingProperties
    }
    $wanted = Get-Field -Value $desired -Name resources
    # An assertion gives its members' states as a document.
    $items = Get-Field -Value $actual -Name ((Get-Field -Value $actual -Name '$schema') ? 'resources' : 'result')
    if ($null -ne $wanted -and (Test-MemberList -Value $actual -Key result)) {
        foreach ($member in $actual) { Get-Leaf -Instance $member -Holders $Inside }
    }
    elseif ($null -ne $wanted -and (Test-MemberList -Value $items -Key name)) {
        for ($index = 0; $index -lt $items.Count; $index++) {
            $found = Get-Field -Value $items[$index] -Name properties
            $state = Get-Counterpart -Items $items -Counterparts $wanted -Index $index
            $names = Get-Field -Value $items[$index] -Name differingProperties
            if ($null -eq $names) { $names = @(if ($differs) { Get-DifferingName -Wanted $state -Found $found }) }
            $passes = (Get-Field -Value $found -Name InDesiredState) ??
                (Get-Field -Value $found -Name _inDesiredState) ?? ($names.Count -eq 0)
            $fields = @{
                IsTest  = $true
                Before  = $found
                After   = $state
                Differs = $differs -and -not $passes
                Names   = $names
            }
            New-Leaf -Instance $items[$index] -Holders $Inside -Fields $fields
        }
    }
    else {
        New-Leaf -Instance $Instance -Holders $Holders -Fields $own
    }
}

function Get-SetLeaf([object] $Instance, [object] $Result, [string[]] $Holders, [string[]] $Inside) {
    $before, $after = $Result.beforeState, $Result.afterState
    $changed = Get-Field -Value $Result -Name changedProperties
    $items, $earlier = (Get-Field -Value $after -Name result), (Get-Field -Value $before -Name resources)
    if (Test-MemberList -Value $after -Key result) {
        foreach ($member in $after) { Get-Leaf -Instance $member -Holders $Inside }
    }
    elseif ($null -ne $earlier -and (Test-MemberList -Value $items -Key name)) {
        for ($index = 0; $index -lt $items.Count; $index++) {
            $left = Get-Field -Value $items[$index] -Name properties
            $state = Get-Counterpart -Items $items -Counterparts $earlier -Index $index
            $names = Get-Field -Value $items[$index] -Name changedProperties
            if ($null -eq $names) { $names = @(if ($changed) { Get-DifferingName -Wanted $left -Found $state }) }
            New-Leaf -Instance $items[$index] -Holders $Inside -Fields @{
                Before  = $state
                After   = $left
                Differs = $names.Count -gt 0
                Names   = $names
            }
        }
    }
    else {
        New-Leaf -Instance $Instance -Holders $Holders -Fields @{
            Before  = $before
            After   = $after
            Differs = [bool] $changed
            Names   = $changed
        }
    }
}

# An instance has a `type` and a `result`, and within a document a `name`.
function Get-Leaf([object] $Instance, [string[]] $Holders = @()) {
    $result = $Instance.result
    $inside = $Holders + @(Get-Field -Value $Instance -Name name).Where({ $_ })
    if ($result -is [array]) {
        foreach ($member in $result) { Get-Leaf -Instance $member -Holders $inside }
        return
    }
    $names = @(Get-FieldName -Value $result)
    $arguments = @{ Instance = $Instance; Result = $result; Holders = $Holders; Inside = $inside }
    if ('inDesiredState' -in $names) { Get-TestLeaf @arguments }
    elseif ('afterState' -in $names) { Get-SetLeaf @arguments }
    else { Get-StateLeaf @arguments }
}
