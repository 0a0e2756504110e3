BeforeAll {
    . (Join-Path -Path $PSScriptRoot -ChildPath 'support.ps1')
    Enter-NewFolder
    $type = 'SampleFiles/TextFile'
}
AfterAll { Set-Location -Path $PSScriptRoot }

Describe 'The list of resources' {
    It 'has those with a manifest and those of modules' {
        $all = Get-DscBridgeResource
        $all.Type | Should -Contain 'Microsoft/OSInfo'
        $file = $all.Where({ $_.Type -eq $type })[0]
        $file.Properties | Should -Contain 'Content'
        $file | Get-View | Select-Object -Last 1 |
            Should -Match "^$type +1.0.0 +get set test delete export +A text file"
        ($file | Get-DscBridgeSchema).required | Should -Be 'Path'
    }

    It 'is narrowed by patterns and names, and tells of a name that is not there' {
        $found = Get-DscBridgeResource -Type 'Probe/*', TextFile, Nothing -ErrorAction SilentlyContinue -ErrorVariable failure
        $found.Type | Should -Be 'Probe/Login', 'Probe/Voice', $type
        "$failure" | Should -Be "There is no resource 'Nothing'."
    }

    It 'completes a type from its start or its name, but no adapter' {
        $complete = {
            param($line) (TabExpansion2 -inputScript $line -cursorColumn $line.Length).CompletionMatches.CompletionText
        }
        & $complete 'Set-DscBridgeInstance -Type samplefiles/t' | Should -Be $type
        & $complete 'Get-DscBridgeSchema Voi' | Should -Be 'Probe/Voice'
        & $complete 'Test-DscBridgeInstance Microsoft.DSC/' | Should -Not -Contain 'Microsoft.DSC/PowerShell'
    }
}

Describe 'An instance, from its test to its removal' {
    BeforeAll { $wanted = @{ Path = '日本.txt'; Content = "é, `"a`"" } }

    It 'is missing' {
        $result = Test-DscBridgeInstance -Type $type -Property $wanted
        $result.InDesiredState | Should -BeFalse
        $result | Get-View |
            Should -Be "[Missing] $type", '    Content: null -> "é, \"a\""', '    Ensure: "Absent" -> (default)', '    Reason: The file is missing.'
    }

    It 'is planned' {
        $plan = Set-DscBridgeInstance -Type $type -Property $wanted -WhatIf
        $plan.Status, $plan.WhatIf, $plan.Changed, $plan.AfterState.Content |
            Should -Be 'ToAdd', $true, $true, $wanted.Content
        $wanted.Path | Should -Not -Exist
    }

    It "is set in PowerShell's location, and a second set names no change" {
        $first, $second = $wanted, [pscustomobject] $wanted | Set-DscBridgeInstance -Type $type
        Get-Content -LiteralPath $wanted.Path -Raw | Should -BeExactly $wanted.Content
        $first.Status, $first.Changes.Where({ $_.Property -eq 'Ensure' }).After | Should -Be 'Added', 'Present'
        $second | Get-View | Should -Be "[Unchanged] $type", '    Its set ran, and named no change.'
    }

    It 'is read' {
        (Get-DscBridgeInstance -Type $type -All).Content | Should -BeExactly $wanted.Content
    }

    It 'is exported as a document that passes its own test' {
        $document = Export-DscBridgeInstance -Type $type -Property @{ Path = '*.txt' }
        ($document | Get-View)[0, -1] | Should -Be "TextFile-0 ($type)", 'A document of 1 instance.'
        $document | Test-DscBridgeConfiguration -Quiet | Should -BeExactly $true
    }

    It 'shows a long value where it differs' {
        Set-Content -LiteralPath long.txt -Value ('x' * 500 + 'old') -NoNewline
        (Test-DscBridgeInstance -Type $type -Property @{ Path = 'long.txt'; Content = 'x' * 500 + "`e[2Jnew" } | Get-View)[1] |
            Should -Match '^    Content: \.\.\.x{20}old" -> \.\.\.x{20}\\u001b\[2Jnew"$'
    }

    It 'is planned to go, and is then removed' {
        (Remove-DscBridgeInstance -Type $type -Property $wanted -WhatIf).Status | Should -Be 'ToRemove'
        $wanted.Path | Should -Exist
        Remove-DscBridgeInstance -Type $type -Property $wanted | Should -BeNullOrEmpty
        $wanted.Path | Should -Not -Exist
        Remove-DscBridgeInstance -Type $type -Property $wanted -WhatIf | Get-View | Should -Be "[Unchanged] $type"
    }
}

Describe 'A test with -Quiet' {
    It 'gives the verdict alone' {
        @{ bitness = 64 }, @{ bitness = 32 } | Test-DscBridgeInstance -Type Microsoft/OSInfo -Quiet |
            Should -Be $true, $false
    }
}

Describe 'A failure' {
    It 'is an error record that lets the pipeline go on' {
        $results = @{ wrong = 1 }, @{ output = 2 } |
            Get-DscBridgeInstance -Type $Echo -ErrorAction SilentlyContinue -ErrorVariable failures
        $results.output | Should -Be 2
        $failures.Count | Should -Be 1
        $failures[0].FullyQualifiedErrorId, $failures[0].TargetObject |
            Should -Be 'OperationFailed,Get-DscBridgeInstance', $Echo
        "$failures" | Should -Match 'wrong'
        "$failures" | Should -Not -Match 'stdin'
    }

    It 'stops a caller who asks for that, and tells its kind' {
        $failure = { Get-DscBridgeInstance -Type Microsoft/OSInfo -RequireVersion '=9.9.9' } | Should -Throw -PassThru
        $failure.CategoryInfo.Category, $failure.Exception.Data['ExitCode'] | Should -Be 'ObjectNotFound', 7
    }

    It 'names what is wrong with <Name>' -ForEach @(
        @{ Name = 'a bare name'; Arguments = @{ Type = 'TextFile' }; Message = "'TextFile' is no resource type*" }
        @{
            Name      = 'a text for properties'
            Arguments = @{ Type = 'a/b'; Property = 'x: 1' }
            Message   = '*must be a hashtable*'
        }
    ) {
        { Get-DscBridgeInstance @Arguments } | Should -Throw $Message
    }
}
