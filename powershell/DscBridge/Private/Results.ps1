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
        $result.RestartRequired = @(foreach ($restart in (Get-Field -Value $Leaf.After -Name _restartRequired)) { $restart })
    }
    $result.Notes = [string[]] $verdict.Notes
    $item = [pscustomobject] $result
    $item.PSObject.Methods.Add($script:DescribeInstance)
    $item
}

function Format-Restart([object] $Restart) {
    foreach ($kind in Get-FieldName -Value $Restart) {
        $what = Get-Field -Value $Restart -Name $kind
        ConvertTo-HarmlessText -Text "Restart needed: $kind $((Get-Field -Value $what -Name name) ?? $what)"
    }
}

function Format-InstanceResult([psobject] $Result, [switch] $InDocument) {
    $name = @($Result.Holders; $Result.Name).Where({ $_ }) -join ' / '
    ConvertTo-HarmlessText -Text ($name ? "[$($Result.Status)] $name ($($Result.Type))" : "[$($Result.Status)] $($Result.Type)")
    $details = @(
        if ($Result.Status -eq 'Read') { Format-State -State $Result.ActualState }
        foreach ($change in (Get-Field -Value $Result -Name Changes)) { Format-Change -Change $change -IsDefault:$change.IsDefault }
        foreach ($note in $Result.Notes) { (ConvertTo-HarmlessText -Text $note.TrimEnd()).Split("`n") }
        if (-not $InDocument) { foreach ($restart in (Get-Field -Value $Result -Name RestartRequired)) { Format-Restart -Restart $restart } }
    )
    foreach ($line in $details) { "    $line" }
}

function Format-ConfigurationResult([psobject] $Result) {
    foreach ($instance in $Result.Instances) { Format-InstanceResult -Result $instance -InDocument }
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

function Format-Document([psobject] $Document) {
    foreach ($instance in $Document.resources) {
        ConvertTo-HarmlessText -Text "$($instance.name) ($($instance.type))"
        foreach ($line in Format-State -State (Get-Field -Value $instance -Name properties)) { "    $line" }
    }
    if ($Document.resources) { '' }
    "A document of $($Document.resources.Count) instance$($Document.resources.Count -eq 1 ? '' : 's')."
}

# The format file cannot call this module's own functions, but a method that was made here can.
$script:DescribeInstance = [psscriptmethod]::new('Describe', { Format-InstanceResult -Result $this })
$script:DescribeConfiguration = [psscriptmethod]::new('Describe', { Format-ConfigurationResult -Result $this })
$script:DescribeDocument = [psscriptmethod]::new('Describe', { Format-Document -Document $this })

# The results of `dsc resource test` or `set`: one, or one for each member of a group.
function ConvertTo-InstanceResult([object] $Result, [string] $Type, [string] $Mode) {
    foreach ($leaf in Get-Leaf -Instance @{ type = $Type; result = $Result }) {
        $item = New-InstanceResult -Leaf $leaf -Mode $Mode
        # Outside a document no test comes before the set, which may do more than its state shows.
        if ($item.Status -eq 'Unchanged' -and -not $item.Name) {
            $item.Notes = [string[]] ($item.Notes + ($item.WhatIf ? 'Its set would run all the same.' : 'Its set ran, and named no change.'))
        }
        $item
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
    $whole.RestartRequired = @(foreach ($restart in (Get-Field -Value $Result -Name executionInformation, restartRequired)) { $restart })
    $whole.Duration = [Xml.XmlConvert]::ToTimeSpan($Result.executionInformation.duration)
    $whole.Raw = $Result
    $item = [pscustomobject] $whole
    $item.PSObject.Methods.Add($script:DescribeConfiguration)
    $item
}

# The engine's own verdict on some tests. That of an include is a list of its members'.
function Test-Passed([object[]] $Results) {
    foreach ($each in $Results) {
        if (-not ($each.result -is [array] ? (Test-Passed -Results $each.result) : $each.result.inDesiredState)) { return $false }
    }
    $true
}

function ConvertTo-Document([psobject] $Document) {
    $Document.PSObject.TypeNames.Insert(0, 'DscBridge.Document')
    $Document.PSObject.Methods.Add($script:DescribeDocument)
    $Document
}

function ConvertTo-RemovalPlan([string] $Type, [object] $Plan, [object] $State) {
    $fields = @{ Before = $State; After = $State; Notes = Get-Field -Value $Plan -Name _metadata, whatIf }
    if (-not (Test-Absent -State $State)) { $fields.After, $fields.Differs = ([pscustomobject] @{ _exist = $false }), $true }
    $result = New-InstanceResult -Leaf (New-Leaf -Instance @{ type = $Type } -Holders @() -Fields $fields) -Mode Plan
    # A get gives the reasons against keeping the instance as it was described, which is not what is asked.
    $result.Notes = [string[]] @($result.Notes -notlike 'Reason: *')
    $result
}

function ConvertTo-Resource([psobject] $Entry) {
    $schema = $Entry.schema ?? (Get-Field -Value $Entry -Name manifest, schema, embedded)
    [pscustomobject] @{
        PSTypeName   = 'DscBridge.Resource'
        Type         = $Entry.type
        Kind         = [cultureinfo]::InvariantCulture.TextInfo.ToTitleCase($Entry.kind)
        Version      = $Entry.version
        Capabilities = [string[]] $Entry.capabilities
        Properties   = [string[]] ($Entry.properties ?? @(Get-FieldName -Value (Get-Field -Value $schema -Name properties)))
        Description  = ConvertTo-HarmlessText -Text $Entry.description
        Adapter      = $Entry.requireAdapter
        Deprecation  = $Entry.deprecationMessage
        Path         = $Entry.path
    }
}

function ConvertTo-ModuleResult([psobject] $Result, [bool] $Passed) {
    $findings = foreach ($each in $Result.findings) {
        [pscustomobject] @{
            PSTypeName = 'DscBridge.Finding'
            Severity   = $each.severity -eq 'error' ? 'Error' : 'Warning'
            Rule       = $each.rule
            Message    = ConvertTo-HarmlessText -Text $each.message
            Help       = $each.help
            Path       = $each.file
            Line       = $each.line
            Column     = $each.column
        }
    }
    [pscustomobject] @{
        PSTypeName   = 'DscBridge.ModuleResult'
        Passed       = $Passed
        ErrorCount   = $Result.errors
        WarningCount = $Result.warnings
        Findings     = @($findings)
    }
}
