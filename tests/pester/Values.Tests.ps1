BeforeAll {
    . (Join-Path -Path $PSScriptRoot -ChildPath 'support.ps1')
    Enter-NewFolder
}
AfterAll { Set-Location -Path $PSScriptRoot }

Describe 'A value that goes to the engine and back' {
    BeforeAll {
        class Point { [int] $X = 1; [DayOfWeek] $Day = 'Friday' }
        $cased = [hashtable]::new([StringComparer]::Ordinal)
        $cased['key'], $cased['KEY'] = 1, 2
        $deep = 'bottom'
        foreach ($level in 1..120) { $deep = @{ in = @($deep) } }
        $text = "é 日本 😀 `"a`", 'b' \ %PATH% ^& `r`n`t`0 `u{2028} [x]"
        $moment = [datetime]::new(2024, 1, 31, 8, 0, 0, [DateTimeKind]::Utc)
        $sent = [ordered] @{
            text     = $text
            half     = "$([char] 0xd83d) \ud83d"
            empty    = ''
            nothing  = $null
            dates    = '2024-01-31T08:00:00Z', '/Date(0)/'
            integers = [long]::MaxValue, [long]::MinValue, [ulong]::MaxValue, [byte] 7
            reals    = 0.1, 1e300, -2.5d, 0.1234567890123456789012345d
            none     = @()
            one      = @('a')
            nested   = @(, @(, @()))
            nulls    = @($null)
            list     = [Collections.Generic.List[int]] @(1)
            names    = [DayOfWeek]::Monday, [IO.FileShare] 'Read, Delete'
            switches = [switch] $true, [switch] $false
            texts    = $moment, [timespan] '1.02:03:04', [version] '1.2', [char] 'c', { 1 + 1 }
            paths    = (Get-Item -LiteralPath .), $PWD
            wrapped  = Join-Path -Path a -ChildPath b
            ordered  = [ordered] @{ z = 1; 2 = 'two'; a = 3 }
            custom   = [pscustomobject] @{ b = @{} }
            class    = [Point]::new()
            cased    = $cased
            odd      = @{ '' = 1; PSObject = 2 }
            shadows  = @{ Keys = 1; Count = 2; Length = 3 }
            deep     = $deep
        }
        # Neither the console's code page nor the culture may matter.
        $encoding, $culture = [Console]::OutputEncoding, [cultureinfo]::CurrentCulture
        $comma = [cultureinfo]::InvariantCulture.Clone()
        $comma.NumberFormat.NumberDecimalSeparator = ','
        try {
            $OutputEncoding = [Console]::OutputEncoding = [Text.Encoding]::GetEncoding(437)
            [cultureinfo]::CurrentCulture = $comma
            $got = (Get-DscBridgeInstance -Type $Echo -Property @{ output = $sent }).output
        }
        finally {
            [Console]::OutputEncoding, [cultureinfo]::CurrentCulture = $encoding, $culture
        }
    }

    It 'keeps its text' {
        $text.Equals($got.text) | Should -BeTrue
        $got.half | Should -BeExactly "`u{fffd} \ud83d"
        $got.empty | Should -BeExactly ''
        $got.nothing | Should -Be $null
    }

    It 'stays a string where it looks like a date' {
        $got.dates | Should -BeOfType string
        $got.dates | Should -BeExactly $sent.dates
    }

    It 'keeps its number' {
        $got.integers -join ' ' | Should -Be '9223372036854775807 -9223372036854775808 18446744073709551615 7'
        $got.integers.ForEach({ $_.GetType().Name }) | Should -Be 'Int64', 'Int64', 'UInt64', 'Int64'
        $got.reals[0..2] | Should -Be 0.1, 1e300, -2.5
        "$($got.reals[3])" | Should -Be '0.1234567890123456789012345'
    }

    It 'stays an array with one item or none' {
        $got | Select-Object -Property none, one, nested, nulls, list | ConvertTo-Json -Compress -Depth 9 |
            Should -Be '{"none":[],"one":["a"],"nested":[[[]]],"nulls":[null],"list":[1]}'
    }

    It 'is a name, a boolean or a text where JSON has no such type' {
        $got.names | Should -Be 'Monday', 'Read, Delete'
        $got.switches | Should -BeOfType bool
        $got.switches | Should -Be $true, $false
        $got.texts | Should -Be '2024-01-31T08:00:00.0000000Z', '1.02:03:04', '1.2', 'c', ' 1 + 1 '
        $got.paths | Should -Be $PWD.ProviderPath, $PWD.ProviderPath
        $got.wrapped | Should -Be $sent.wrapped
    }

    It 'keeps the order and the fields of an object' {
        $got.ordered.PSObject.Properties.Name | Should -Be 'z', '2', 'a'
        $got.PSObject.Properties.Name | Should -Be @($sent.Keys)
        $got.custom, $got.class | ConvertTo-Json -Compress | Should -Be '[{"b":{}},{"X":1,"Day":"Friday"}]'
        $got.shadows.Keys, $got.shadows.Count, $got.shadows.Length | Should -Be 1, 2, 3
    }

    It 'is a dictionary where its keys cannot be properties' {
        $got.cased['key'], $got.cased['KEY'], $got.odd[''], $got.odd['PSObject'] | Should -Be 1, 2, 1, 2
    }

    It 'keeps its depth' {
        $value = $got.deep
        foreach ($level in 1..120) { $value = $value.in[0] }
        $value | Should -Be 'bottom'
    }

    It 'can be sent again' {
        (Test-DscBridgeInstance -Type $Echo -Property @{ output = $got }).ActualState.output.cased['KEY'] | Should -Be 2
    }

    It 'may be larger than any pipe' {
        $large = '日本' * 1MB
        $large.Equals((Get-DscBridgeInstance -Type $Echo -Property @{ output = $large }).output) | Should -BeTrue
    }
}

Describe 'A value that JSON cannot hold' {
    It 'is refused by its place' {
        $failure = Get-Failure -Action {
            Get-DscBridgeInstance -Type $Echo -Property @{ output = @(1, [IO.MemoryStream]::new()) }
        }
        "$failure" | Should -Match "'output\[1\]' is a System.IO.MemoryStream"
        $failure.FullyQualifiedErrorId | Should -Be 'InvalidValue,Get-DscBridgeInstance'
    }

    It 'is refused where it cannot be read to its end' {
        $failing = [Linq.Enumerable]::Cast[int]([object[]] (1, 'two'))
        { Get-DscBridgeInstance -Type $Echo -Property @{ output = $failing } } | Should -Throw '*could not be read*'
    }

    It 'is refused where it holds itself' {
        $loop = @{}
        $loop.a = $loop.b = $loop
        { Get-DscBridgeInstance -Type $Echo -Property $loop } | Should -Throw '*hold itself*'
    }
}

Describe 'A secret' {
    BeforeAll {
        # Each would be an expression, were it not escaped.
        $password, $key = "[concat('pä55', `"w0rd`")]", '[[k3y-日本'
        $credential = [pscredential]::new('CORP\ann', (New-Secret -Text $password))
        $login = @{
            Path       = Join-Path -Path $PWD -ChildPath 'login.txt'
            Credential = $credential
            Vault      = @{ Keys = @(New-Secret -Text $key) }
        }

        function Assert-Delivered([scriptblock] $Action) {
            $said = & $Action *>&1
            Get-Content -LiteralPath $login.Path | Should -BeExactly 'CORP\ann', $password, $key
            Remove-Item -LiteralPath $login.Path
            $text = ($said | Out-String -Width 999) + ($said[-1] | ConvertTo-Json -Depth 30)
            $text | Should -Match 'Got <secureValue> <secureValue>'
            $text | Should -Not -Match 'w0rd|k3y'
        }
    }

    It 'reaches an instance, and no stream or argument' {
        # The verbose stream has the whole command line.
        Assert-Delivered -Action {
            Set-DscBridgeInstance -Type Probe/Login -Property $login -Verbose -Debug -Confirm:$false
        }
    }

    It 'reaches a member of a group in a document of objects, beside secure parameters' {
        $member = New-Instance -Name Login -Type Probe/Login -Properties ($login.Clone())
        $member.properties.Credential = "[parameters('account')]"
        $document = @{
            parameters = @{ account = @{ type = 'secureObject' } }
            resources  = @(New-Instance -Name Group -Type Microsoft.DSC/Group -Properties @{ resources = @($member) })
        }
        Assert-Delivered -Action {
            Set-DscBridgeConfiguration -Document $document -Parameter @{ account = $credential } -Verbose
        }
    }

    It 'reaches a member of an adapter, in a group that is run by itself' {
        $member = New-Instance -Name Login -Type Probe/Login -Properties $login
        $adapter = New-Instance -Name Adapter -Type Microsoft.DSC/PowerShell -Properties @{ resources = @($member) }
        Assert-Delivered -Action { Set-DscBridgeInstance Microsoft.DSC/Group @{ resources = @($adapter) } }
    }

    It 'reaches a document in a file as its parameter' {
        $properties = @{
            Path       = $login.Path
            Credential = "[parameters('account')]"
            Vault      = @{ Keys = @("[parameters('key')]") }
        }
        @{
            '$schema'  = 'https://aka.ms/dsc/schemas/v3/bundled/config/document.json'
            parameters = @{ account = @{ type = 'secureObject' }; key = @{ type = 'secureString' } }
            resources  = @(New-Instance -Name Login -Type Probe/Login -Properties $properties)
        } | ConvertTo-Json -Depth 9 | Set-Content -Path login.json
        Assert-Delivered -Action {
            Set-DscBridgeConfiguration login.json -Parameter @{ account = $credential; key = $login.Vault.Keys[0] } -Verbose
        }
    }

    It 'is hidden by a resource that knows of none, and kept as it is in variables and defaults' {
        $secret = New-Secret -Text $password
        $document = @{
            parameters = @{ given = @{ type = 'secureString'; defaultValue = $secret } }
            variables  = @{ kept = $secret }
            resources  = @(
                New-Instance -Name Hidden -Type $Echo -Properties @{ output = @{ a = $secret; b = $credential } }
                New-Instance -Name Shown -Type $Echo -Properties @{
                    showSecrets = $true
                    output      = "[parameters('given')]", "[variables('kept')]", $secret
                }
            )
        }
        $hidden, $shown = (Get-DscBridgeConfiguration -Document $document).Instances.ActualState
        $hidden.output.a, $hidden.output.b | Should -Be '<secureValue>', '<secureValue>'
        $shown.output | Should -BeExactly $password, $password, $password
    }

    It 'is in no error about its own place' {
        $failure = Get-Failure -Action {
            Get-DscBridgeConfiguration -Document @{ resources = @(@{ name = 'a'; type = $Echo; wrong = $credential }) }
        }
        "$failure" | Should -Match 'at resources\[0\]\.wrong'
        "$failure" | Should -Not -Match 'w0rd'
    }
}
