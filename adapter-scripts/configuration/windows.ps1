# Dot-source this so that a script for Windows gives the same on another system.
using namespace System.Management.Automation.Language

function Get-WindowsVariable([string] $Name) {
    @{
        SystemDrive         = 'C:'
        SystemRoot          = 'C:\Windows'
        windir              = 'C:\Windows'
        ProgramFiles        = 'C:\Program Files'
        'ProgramFiles(x86)' = 'C:\Program Files (x86)'
        ProgramData         = 'C:\ProgramData'
        ALLUSERSPROFILE     = 'C:\ProgramData'
        PUBLIC              = 'C:\Users\Public'
        COMPUTERNAME        = [Environment]::MachineName.ToUpperInvariant()
    }[$Name]
}

# A block that is the value of a property runs on the node.
function Test-Deferred([Ast] $Node) {
    for (; $Node; $Node = $Node.Parent) { if ($Node -is [ScriptBlockExpressionAst] -and $Node.Parent.Parent.Parent -is [HashtableAst]) { return $true } }
    $false
}

# Gives each variable of Windows that a script reads its usual value, and tells of any other that would be empty.
function Initialize-Environment([ScriptBlockAst] $Tree) {
    $uses = @($Tree.FindAll({ $args[0] -is [VariableExpressionAst] -and $args[0].VariablePath.DriveName -eq 'env' }, $true)).Where({ -not (Test-Deferred $_) })
    $assigned = $uses.Where({ $_.Parent -is [AssignmentStatementAst] -and $_.Parent.Left -eq $_ }).VariablePath.UserPath
    foreach ($use in $uses) {
        $name = $use.VariablePath.UserPath.Substring('env:'.Length)
        if ("env:$name" -in $assigned -or [Environment]::GetEnvironmentVariable($name)) { continue }
        $usual = Get-WindowsVariable $name
        if ($usual) { [Environment]::SetEnvironmentVariable($name, $usual) }
        $Compilation.Notes.Add("`$env:$name is not set here, so $([IO.Path]::GetFileName($Tree.Extent.File)) got $($usual ? "'$usual'" : 'nothing') for it. Set it if the node has another value.")
    }
}

# Runs Join-Path or Split-Path, which outside Windows know no drive letter and turn each backslash round.
function Invoke-PathCommand {
    $command = $ExecutionContext.InvokeCommand.GetCmdlet("Microsoft.PowerShell.Management\$($MyInvocation.InvocationName)")
    $isAboutDrive = @($args) -match '^-(Q|NoQ|IsA)\w*:?$'
    $hide = { $args[0] -is [string] -and -not $isAboutDrive -and $args[0] -match '^([a-z]:|\\\\)' ? '/dscbridge/' + ($args[0] -replace '^(.):', '$1.drive' -replace '^\\\\', 'unc/') : $args[0] }
    $arguments = $args.Clone()
    for ($i = 0; $i -lt $args.Count; $i++) {
        # A child path, and the name of a parameter, stay as they are.
        if ($i -gt 0 -and "$($args[$i - 1])" -notmatch '^-') { continue }
        if ($args[$i] -is [array]) { $arguments[$i] = @(foreach ($each in $args[$i]) { & $hide $each }) }
        elseif ("$($args[$i])" -notmatch '^-') { $arguments[$i] = & $hide $args[$i] }
    }
    $paths = $MyInvocation.ExpectingInput ? ($input | ForEach-Object { & $hide $_ } | & $command @arguments) : (& $command @arguments)
    foreach ($path in $paths) {
        if ($path -isnot [string] -or -not $path.StartsWith('/dscbridge/')) { $path; continue }
        $path.Substring('/dscbridge/'.Length).Replace('/', '\') -replace '^(.)\.drive\\?', '$1:\' -replace '^unc\\', '\\'
    }
}
