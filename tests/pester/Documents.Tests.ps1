BeforeAll {
    . (Join-Path -Path $PSScriptRoot -ChildPath 'support.ps1')
    Enter-NewFolder

    function New-File([string] $Name, [string] $Ensure = 'Present') {
        New-Instance -Name $Name -Type SampleFiles/TextFile -Properties @{ Path = "$Name.txt"; Ensure = $Ensure }
    }

    function New-Holder([string] $Name, [string] $Kind, [object[]] $Members) {
        New-Instance -Name $Name -Type "Microsoft.DSC/$Kind" -Properties @{ resources = $Members }
    }

    function Get-Status([psobject] $Result) {
        foreach ($each in $Result.Instances) { "$(@($each.Holders; $each.Name) -join '/') $($each.Status)" }
    }
}
AfterAll { Set-Location -Path $PSScriptRoot }

Describe 'A document with every kind of holder' {
    BeforeAll {
        Set-Content -Path old.txt, same.txt -Value 'text'
        $document = @{
            outputs   = @{ answer = @{ type = 'int'; value = '[add(40, 2)]' } }
            resources = @(
                New-Holder -Name Outer -Kind Group -Members @(
                    New-File -Name same
                    New-Holder -Name Inner -Kind Group -Members (New-File -Name new)
                    New-Holder -Name Adapter -Kind PowerShell -Members @(
                        New-File -Name old -Ensure Absent
                        New-Instance -Name voice -Type Probe/Voice -Properties @{ Name = 'a'; Then = 'Restart' }
                    )
                )
                New-Holder -Name Check -Kind Assertion -Members (New-Instance -Name os -Type Microsoft/OSInfo -Properties @{ bitness = 64 })
                New-Instance -Name Include -Type Microsoft.DSC/Include -Properties @{
                    configurationFile = "$Fixtures/documents/nested.dsc.yaml"
                }
                New-Instance -Name script -Type Microsoft.DSC.Transitional/PowerShellScript -Properties @{
                    setScript = { $null }
                }
            )
        }
        $names = 'Outer/same', 'Outer/Inner/new', 'Outer/Adapter/old', 'Outer/Adapter/voice', 'Check/os',
        'Include/Editor/Rulers', 'Include/Editor/Ignore the settings', 'script'

        function Join-Status([string[]] $Words) {
            for ($index = 0; $index -lt $names.Count; $index++) { "$($names[$index]) $($Words[$index])" }
        }
    }

    It 'gives the state of each member' {
        $result = Get-DscBridgeConfiguration -Document $document
        Get-Status -Result $result | Should -Be (Join-Status -Words (@('Read') * 8))
        $result.Instances[1].ActualState.Path, $result.Instances[2].ActualState.Path | Should -Be 'new.txt', 'old.txt'
    }

    It 'gives the verdict of each member' {
        $result = Test-DscBridgeConfiguration -Document $document
        Get-Status -Result $result |
            Should -Be (Join-Status -Words InDesiredState, Missing, Unwanted, Drifted, InDesiredState, Missing, Missing, InDesiredState)
        $result.InDesiredState | Should -BeFalse
        ($result | Get-View)[-1] | Should -Be 'Test: 3 missing, 1 drifted, 1 unwanted, 3 in desired state.'
    }

    It "gives the plan of the engine's own summary, and changes nothing" {
        $plan = Set-DscBridgeConfiguration -Document $document -WhatIf
        Get-Status -Result $plan |
            Should -Be (Join-Status -Words Unchanged, ToAdd, ToRemove, ToChange, Unchanged, ToAdd, ToAdd, ToRun)
        (Get-ChildItem).Name | Should -Be 'old.txt', 'same.txt'

        $summary = & (Get-Module -Name DscBridge) {
            [CmdletBinding()] param($Document)
            $ProgressPreference = 'Ignore'
            $stdin = ConvertTo-Stream -Json (ConvertTo-DocumentInput -Cmdlet $PSCmdlet -Document $Document)
            (Invoke-Program -Cmdlet $PSCmdlet -ArgumentList config, set, --what-if, --file=-, --output-format=summary -Stdin $stdin).Output
        } $document
        $totals = $summary.Trim().Split("`n")[-1]
        ($plan | Get-View)[-1] | Should -Be $totals.Replace('Plan:', 'Plan (nothing was changed):')
    }

    It 'gives what a set has changed, with outputs and restarts' {
        $result = Set-DscBridgeConfiguration -Document $document -WarningAction Ignore
        Get-Status -Result $result |
            Should -Be (Join-Status -Words Unchanged, Added, Removed, Changed, Unchanged, Added, Added, Ran)
        $result.Changed, $result.HadErrors, $result.Outputs.answer, $result.RestartRequired.Count |
            Should -Be $true, $false, 42, 1
        $view = $result | Get-View
        $view | Should -Contain '[Removed] Outer / Adapter / old (SampleFiles/TextFile)'
        $view[-3..-1] -join '|' |
            Should -BeLike 'Output answer: 42|Restart needed: system *|Applied: 3 added, 1 changed, 1 removed, 1 ran, 2 unchanged.'
        "$result", "$($result.Instances[0])" | Should -Be $view[-1], $view[0]
        # That is how a result comes from a job or a remote session.
        [Management.Automation.PSSerializer]::Deserialize([Management.Automation.PSSerializer]::Serialize($result)) |
            Get-View | Should -Be $view
    }
}

Describe 'The ways to give a document' {
    BeforeAll {
        $text = @'
$schema: https://aka.ms/dsc/schemas/v3/bundled/config/document.json
parameters:
  given: { type: object, defaultValue: { value: default } }
resources:
  - name: echo
    type: Microsoft.DSC.Debug/Echo
    properties: { output: "[createArray(parameters('given').value, envvar('DSC_CONFIG_ROOT'))]" }
'@
        $folder = New-Item -ItemType Directory -Path 'sub, folder'
        Set-Content -LiteralPath "$folder/[a].yaml" -Value $text
        Set-Content -LiteralPath values.yaml -Value 'parameters: { given: { value: { value: file } } }'
    }

    It "takes a path on a drive of PowerShell's, and an object that has only the key value" {
        $null = New-PSDrive -Name Site -PSProvider FileSystem -Root $folder
        $result = Get-DscBridgeConfiguration 'Site:/[a].yaml' -Parameter @{ given = @{ value = 'é' } }
        $result.Instances[0].ActualState.output | Should -Be 'é', $folder.FullName
    }

    It 'takes files and paths from the pipeline' {
        $results = (Get-ChildItem -LiteralPath $folder), './sub, folder/[a].yaml' |
            Get-DscBridgeConfiguration -ParameterFile values.yaml
        $results.ForEach({ $_.Instances[0].ActualState.output[0] }) | Should -Be 'file', 'file'
    }

    It 'takes text, and names the line of a fault in it' {
        (Get-DscBridgeConfiguration -Document $text -Parameter @{ given = @{ value = 'b' } }).Instances[0].ActualState.output[0] | Should -Be 'b'
        { Get-DscBridgeConfiguration -Document $text.Replace('name:', 'nam:') } | Should -Throw '*(at line 5)*'
    }

    It 'takes a list of instances, and exports them' {
        $exported = Export-DscBridgeConfiguration @(New-Instance -Name a -Type $Echo -Properties @{ output = '[[text]' })
        (Get-DscBridgeConfiguration $exported).Instances[0].ActualState.output | Should -Be '[text]'
    }

    It 'refuses <Name>' -ForEach @(
        @{ Name = 'a missing file'; Arguments = @{ Path = 'none.yaml' }; Message = '*none.yaml*no such file*' }
        @{
            Name      = 'a path of another provider'
            Arguments = @{ Path = 'Env:/PATH' }
            Message   = '*not in the file system*'
        }
        @{
            Name      = 'two sets of values'
            Arguments = @{ Path = 'a'; Parameter = @{ a = 1 }; ParameterFile = 'b' }
            Message   = '*not with both*'
        }
    ) {
        { Get-DscBridgeConfiguration @Arguments } | Should -Throw $Message
    }
}

Describe 'Validation' {
    It 'gives true for a sound document' {
        Confirm-DscBridgeConfiguration @(New-Instance -Name a -Type $Echo -Properties @{ output = 1 }) -Strict |
            Should -BeExactly $true
    }

    It 'gives false, and every fault with its place in one error' {
        $document = @{
            resources = @(@{ name = 'a' }, (New-Instance -Name b -Type $Echo -Properties @{ output = '[nothing()]' }))
        }
        Confirm-DscBridgeConfiguration $document -Parameter @{} -ErrorAction SilentlyContinue -ErrorVariable failures |
            Should -BeExactly $false
        $failures.FullyQualifiedErrorId | Should -Be 'InvalidDocument,Confirm-DscBridgeConfiguration'
        $failures[0].Exception.Data['Messages'] -replace '.*\(at ' |
            Should -Be 'resources[0])', 'resources[1].properties.output)'
    }
}

Describe 'A set that fails' {
    BeforeAll {
        $failing = @(
            New-File -Name first
            New-Instance -Name bad -Type Probe/Voice -Properties @{ Name = 'bad'; Then = 'Fail' }
            (New-File -Name last) + @{ dependsOn = @('bad') }
        )
    }

    It 'tells a caller who stops at errors what had changed' {
        { Set-DscBridgeConfiguration $failing -WarningAction Ignore } |
            Should -Throw "*failure bad*had already changed*'first'*"
    }

    It 'gives the result as well with -ContinueOnError' {
        $result = Set-DscBridgeConfiguration $failing -ContinueOnError -WarningAction Ignore -ErrorAction SilentlyContinue -ErrorVariable failures
        Get-Status -Result $result | Should -Be 'first Unchanged', 'bad Failed', 'last Skipped'
        $result.HadErrors, $failures.Count | Should -Be $true, 1
    }
}
