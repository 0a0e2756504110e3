function Get-TargetResource([string] $Name) { @{ Name = $Name; IsOpen = $false } }
function Test-TargetResource([string] $Name) { $true }
function Set-TargetResource([string] $Name) { }
