BeforeAll {
    . (Join-Path -Path $PSScriptRoot -ChildPath 'support.ps1')
    Enter-NewFolder
    $package = Split-Path -Path (Split-Path -Path $Module)
}
AfterAll { Set-Location -Path $PSScriptRoot }

Describe 'The module' {
    It "has the package's version" {
        "$((Get-Module -Name DscBridge).Version)" |
            Should -Be (Get-Content -LiteralPath "$package/package.json" | ConvertFrom-Json).version
    }

    It 'exports each public function, under a name that no other module for DSC has' {
        $commands = Get-Command -Module DscBridge
        $commands.Name | Sort-Object | Should -Be ((Get-ChildItem -LiteralPath "$Module/Public").BaseName | Sort-Object)
        $commands.Noun | Should -BeLike 'DscBridge?*'
        $commands.Verb | Should -BeIn (Get-Verb).Verb
    }

    It 'has help for each function and parameter, and examples that parse' {
        foreach ($command in Get-Command -Module DscBridge) {
            $help = $command.ScriptBlock.Ast.GetHelpContent()
            $help.Synopsis, $help.Description | ForEach-Object -Process { $_ | Should -Not -BeNullOrEmpty }
            $help.Parameters.Keys |
                Should -Be $command.ScriptBlock.Ast.Body.ParamBlock.Parameters.Name.VariablePath.UserPath
            $help.Examples | Should -Not -BeNullOrEmpty
            foreach ($example in $help.Examples) {
                [scriptblock]::Create(($example -split '\n\s*\n')[0]) | Should -Match $command.Name
            }
        }
    }

    It 'calls no alias' {
        $aliases = (Get-Alias).Name
        foreach ($file in Get-ChildItem -LiteralPath $Module -Recurse -Include *.ps1, *.psm1 -File) {
            $tree = [Management.Automation.Language.Parser]::ParseFile($file, [ref] $null, [ref] $null)
            $calls = $tree.FindAll({ $args[0] -is [Management.Automation.Language.CommandAst] }, $true)
            @($calls).ForEach({ $_.GetCommandName() }).Where({ $_ -in $aliases }) | Should -BeNullOrEmpty
        }
    }
}

Describe 'The programs' {
    BeforeAll {
        $path = $env:PATH
        $ending = $IsWindows ? '.exe' : ''

        function Copy-Module([string] $Folder) {
            (Copy-Item -LiteralPath $Module -Destination (New-Item -ItemType Directory -Path $Folder -Force) -Recurse -PassThru)[0].FullName
        }

        function New-Files([string[]] $Names) {
            $null = New-Item -Path $Names -Force
        }

        # What the module would start, with only these folders and Node's on PATH.
        function Find-Dsc([string] $From, [string[]] $Folders = @()) {
            $env:PATH = @($Folders + 'node').ForEach({ Join-Path -Path $PWD -ChildPath $_ }) -join [IO.Path]::PathSeparator
            $shell = New-Shell -From $From -Script '& (Get-Module -Name DscBridge) { Find-Program -Name dsc }'
            $found = $shell.Invoke()[0]
            $shell.Dispose()
            $found['Problem'] ??
                [IO.Path]::GetRelativePath($PWD, @($found.File; $found.Arguments)[-1]).Replace('\', '/')
        }

        $copied = Copy-Module -Folder 'user/powershell/Modules'
        New-Files -Names "node/node$ending", "other/dsc$ending"
        $archived = Copy-Module -Folder 'archive/powershell'
        New-Files -Names "archive/dsc$ending", "archive/dsc-bridge$ending"
        $installed = Copy-Module -Folder 'npm/node_modules/dsc-bridge/powershell'
        New-Files -Names 'npm/node_modules/dsc-bridge/dist/bin/dsc', 'npm/node_modules/dsc-bridge/dist/bin/dsc-bridge'
        New-Files -Names 'npm/dsc-bridge', 'npm/dsc-bridge.cmd', 'npm/dsc.cmd', 'npm/node_modules/.bin/dsc-bridge'
        $script = 'npm/node_modules/dsc-bridge/dist/bin/dsc'
    }
    AfterEach { $env:PATH = $path }

    It 'are those of its own package, whatever is on PATH' {
        Find-Dsc -From $archived -Folders other, npm | Should -Be "archive/dsc$ending"
        Find-Dsc -From $installed -Folders other, archive | Should -Be $script
    }

    It 'are found by the dsc-bridge in <Folder>, for a copy of the module' -ForEach @(
        @{ Folder = 'archive' }, @{ Folder = 'npm' }, @{ Folder = 'npm/node_modules/.bin' }
    ) {
        Find-Dsc -From $copied -Folders other, $Folder |
            Should -Be ($Folder -eq 'archive' ? "archive/dsc$ending" : $script)
    }

    It 'are found through a link to the module or to dsc-bridge' -Skip:$IsWindows -Tag 'a link takes a privilege on Windows, and Wine makes none' {
        $null = New-Item -ItemType Directory -Path linked, usr/bin
        $null = [IO.Directory]::CreateSymbolicLink("$PWD/linked/DscBridge", '../archive/powershell/DscBridge')
        $null = [IO.File]::CreateSymbolicLink("$PWD/usr/bin/dsc-bridge", "../../$script-bridge")
        $null = [IO.Directory]::CreateSymbolicLink("$PWD/bin", 'usr/bin')
        Find-Dsc -From "$PWD/linked/DscBridge" | Should -Be 'archive/dsc'
        Find-Dsc -From $copied -Folders bin | Should -Be $script
    }

    It 'are missed with advice' {
        Find-Dsc -From $copied -Folders other | Should -BeLike '*Add the folder of dsc-bridge to PATH*'
        $env:PATH = ''
        { Get-DscBridgeResource } | Should -Throw '*there is no node on PATH*'
    }
}

Describe "A module's manifests" {
    BeforeAll { Copy-Item -Path "$Fixtures/modules/SampleFiles" -Destination . -Recurse }

    It 'are written, and then up to date' {
        $files = Get-Item -Path SampleFiles | Update-DscBridgeManifest
        $files.Status | Should -Be 'Written', 'Written', 'Written'
        $files.Path | Should -Exist
        Test-DscBridgeManifest -Path SampleFiles -Quiet | Should -BeExactly $true
    }

    It 'are stale for another version, which is no error' {
        $result = Test-DscBridgeManifest -Path SampleFiles -ModuleVersion 2.0.0
        $result.UpToDate, $result.Files[0].Status | Should -Be $false, 'Stale'
        $result | Get-View | Should -Contain '    +  "version": "2.0.0",'
    }

    It 'go where they are told to' {
        (Update-DscBridgeManifest -Path SampleFiles -Destination out -Bundle -Format Yaml).Path |
            Should -Be (Join-Path -Path $PWD -ChildPath out -AdditionalChildPath SampleFiles.dsc.manifests.yaml)
    }
}

Describe "A module's check" {
    It 'gives the findings, with their places' {
        $null = New-Item -Path Keyless/Keyless.psd1 -Force -Value "@{ RootModule = 'Keyless.psm1'; ModuleVersion = '1.0'; DscResourcesToExport = '*' }"
        Set-Content -Path Keyless/Keyless.psm1 -Value '[DscResource()] class Site { [DscProperty()] [string] $Name; [Site] Get() { return $this } [bool] Test() { return $true } [void] Set() {} }'
        $result = Test-DscBridgeModule -Path Keyless -Disable missing-help, stale-export
        $result.Passed, $result.Findings[0].Rule, $result.Findings[0].Line | Should -Be $false, 'no-key', 1
        ($result | Get-View)[-1] | Should -Be 'Failed: 1 error, 0 warnings.'
    }

    It 'fails on a warning only when strict' {
        Test-DscBridgeModule -Path "$PSScriptRoot/modules/Probe" -Quiet | Should -BeExactly $true
        Test-DscBridgeModule -Path "$PSScriptRoot/modules/Probe" -Quiet -Strict | Should -BeExactly $false
    }
}
