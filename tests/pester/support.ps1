# What each file of tests starts with.
$Module = $env:DSC_TEST_MODULE
$Fixtures = Join-Path -Path $PSScriptRoot -ChildPath '../../fixtures' -Resolve
$Echo = 'Microsoft.DSC.Debug/Echo'
Import-Module -Name $Module -ErrorAction Stop

# An error that no test expects fails it, and the module must bear a strict caller.
$ErrorActionPreference = 'Stop'
$ProgressPreference = 'SilentlyContinue'
Set-StrictMode -Version Latest

function Enter-NewFolder {
    Set-Location -LiteralPath (New-Item -ItemType Directory -Path (Join-Path -Path $TestDrive -ChildPath "é $(Get-Random)"))
}

function New-Instance([string] $Name, [string] $Type, [Collections.IDictionary] $Properties) {
    @{ name = $Name; type = $Type; properties = $Properties }
}

function New-Secret([string] $Text) {
    ConvertTo-SecureString -String $Text -AsPlainText
}

# The lines of an object's default view.
function Get-View([Parameter(ValueFromPipeline)] [object] $Value) {
    end { (($input | Out-String -Width 300) -replace '\e\[[\d;]*m').Trim() -split '\r?\n' -replace ' +$' }
}

function Get-Failure([scriptblock] $Action) {
    $ErrorActionPreference = 'Continue'
    & $Action 2>&1 | Where-Object -FilterScript { $_ -is [Management.Automation.ErrorRecord] }
}

function Wait-Until([scriptblock] $Condition) {
    $deadline = [datetime]::UtcNow.AddSeconds(60)
    while (-not (& $Condition)) {
        if ([datetime]::UtcNow -gt $deadline) { throw "Still false: $Condition" }
        Start-Sleep -Milliseconds 50
    }
}

# A runspace with no host, whose streams a test can read while it runs.
function New-Shell([string] $Script, [string] $From = $Module) {
    $shell = [powershell]::Create()
    $null = $shell.AddCommand('Import-Module').AddArgument($From).AddStatement().AddCommand('Set-Location').AddArgument($PWD.Path).Invoke()
    $shell.Commands.Clear()
    $shell.Streams.ClearStreams()
    $shell.AddScript($Script)
}
