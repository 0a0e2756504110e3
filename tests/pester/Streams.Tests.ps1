BeforeAll {
    . (Join-Path -Path $PSScriptRoot -ChildPath 'support.ps1')
    Enter-NewFolder
}
AfterAll { Set-Location -Path $PSScriptRoot }

Describe 'While a set runs' {
    BeforeAll {
        $waiting = Join-Path -Path $PWD -ChildPath 'waiting'
        $shell = New-Shell -Script @"
            `$VerbosePreference = `$DebugPreference = 'Continue'
            Set-DscBridgeConfiguration @(
                @{ name = 'slow'; type = 'Probe/Voice'; properties = @{ Name = 'é'; WaitFile = '$waiting' } }
                @{ name = 'next'; type = 'SampleFiles/TextFile'; properties = @{ Path = 'next.txt' } }
            )
"@
        $running = $shell.BeginInvoke()
        Wait-Until -Condition { $shell.Streams.Warning.Count -gt 0 -or $running.IsCompleted }
    }
    AfterAll { $shell.Dispose() }

    It 'each message of its resource has come to its own stream' {
        $running.IsCompleted | Should -BeFalse
        $shell.Streams.Warning[0].Message | Should -BeLike '*warning é'
        $shell.Streams.Information.ReadAll().MessageData -like '*information é' | Should -HaveCount 1
        $shell.Streams.Verbose.ReadAll().Message -like '*verbose é' | Should -HaveCount 1
        $shell.Streams.Debug.ReadAll().Message -like '*debug é' | Should -HaveCount 1
        $progress = $shell.Streams.Progress.ReadAll().StatusDescription
        $progress -like "*'slow' (Probe/Voice)" | Should -Not -BeNullOrEmpty
        $progress -like '*progress é*' | Should -Not -BeNullOrEmpty
    }

    It 'a stop ends dsc and its pwsh' {
        $pwsh = Get-Process -Id (Get-Content -LiteralPath $waiting)
        $dsc = $pwsh.Parent
        $shell.Stop()
        $dsc.HasExited | Should -BeTrue
        Wait-Until -Condition { $pwsh.HasExited }
        'next.txt' | Should -Not -Exist
    }
}

Describe 'A run that ends' {
    It 'takes its bar away, and writes nothing else unasked' {
        $shell = New-Shell -Script 'Get-DscBridgeInstance Microsoft/OSInfo'
        $shell.Invoke() | Should -HaveCount 1
        $shell.Streams.Progress[-1].RecordType | Should -Be 'Completed'
        'Error', 'Warning', 'Verbose', 'Debug' | ForEach-Object -Process { $shell.Streams.$_.Count | Should -Be 0 }
        $shell.Dispose()
    }

    It 'has passed on more messages than a pipe holds' {
        $script = { foreach ($number in 1..300) { Write-Warning -Message ("$number " * 200) } }
        $null = Get-DscBridgeInstance Microsoft.DSC.Transitional/PowerShellScript @{ getScript = $script } -WarningVariable warnings 3> $null
        $warnings | Should -HaveCount 300
    }

    It 'has kept to its time limit' {
        { Get-DscBridgeInstance Microsoft.DSC.Transitional/PowerShellScript @{ getScript = { Start-Sleep -Seconds 600 } } -TimeoutSeconds 1 } |
            Should -Throw '*1 s*'
    }
}

Describe 'A line of stderr' {
    It 'keeps its level where policy prescribes text' {
        $lines = 'error: no trace', "`e[2m2024-01-31T08:00:00.000Z`e[22m `e[33m WARN`e[39m first", '  second'
        $levels = & (Get-Module -Name DscBridge) {
            $relay = New-Relay
            foreach ($line in $args[0]) { (Read-TraceLine -Relay $relay -Line $line).Level ?? 'none' }
        } $lines
        $levels | Should -Be 'none', 'WARN', 'WARN'
    }
}

Describe 'No change is made' {
    BeforeAll {
        Set-Content -Path kept.txt -Value 'text'
        Copy-Item -Path "$Fixtures/modules/SampleFiles" -Destination . -Recurse
        Set-Content -Path change.ps1 -Value @'
            [CmdletBinding(SupportsShouldProcess)] param()
            Set-DscBridgeInstance SampleFiles/TextFile @{ Path = 'made.txt' }
            Set-DscBridgeConfiguration @(@{ name = 'a'; type = 'SampleFiles/TextFile'; properties = @{ Path = 'made.txt' } })
            Remove-DscBridgeInstance SampleFiles/TextFile @{ Path = 'kept.txt' }
            Update-DscBridgeManifest SampleFiles -Bundle
'@
        $files = (Get-ChildItem -Recurse).FullName
    }
    AfterEach { (Get-ChildItem -Recurse).FullName | Should -Be $files }

    It 'by a script that is run with -WhatIf' {
        $instance, $document, $removal, $manifest = ./change.ps1 -WhatIf
        $instance.Status, $document.Operation, $removal.Status, $manifest.Status |
            Should -Be 'ToAdd', 'Plan', 'ToRemove', 'Missing'
    }

    It 'under a global $WhatIfPreference' {
        $shell = New-Shell -Script '$global:WhatIfPreference = $true; Set-DscBridgeInstance Microsoft.DSC.Transitional/RunCommandOnSet @{ executable = "none" }'
        $shell.Invoke().WhatIf | Should -BeTrue
        $shell.Dispose()
    }

    It 'by a script that is run with -Confirm, where nobody can be asked' {
        $failures = Get-Failure -Action { ./change.ps1 -Confirm }
        $failures.FullyQualifiedErrorId -like 'NotConfirmed,*' | Should -HaveCount 4
    }

    It 'by a script that is run with -Confirm, where each answer is no' -Skip:$IsWindows -Tag 'on Windows pwsh takes no answer from stdin' {
        $command = "Import-Module '$Module'; ./change.ps1 -Confirm"
        $said = 'n', 'n', 'n', 'n' | & $env:DSC_PWSH_PATH -NoProfile -Command $command
        $said -match 'Performing the operation' | Should -HaveCount 4
        "$said" -replace ' +', ' ' | Should -BeLike '*"Remove" on target "SampleFiles/TextFile (Path = "kept.txt")"*'
    }
}

Describe '-WhatIf:$false' {
    It 'beats the preference' {
        $WhatIfPreference = $true
        (Set-DscBridgeInstance SampleFiles/TextFile @{ Path = 'made.txt' } -WhatIf:$false).Status | Should -Be 'Added'
    }
}
