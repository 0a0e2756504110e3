# What the caller of an exported function has asked for, and the errors that it gets.

$script:PreferenceParameters = @{
    ConfirmPreference     = 'Confirm'
    DebugPreference       = 'Debug'
    ErrorActionPreference = 'ErrorAction'
    InformationPreference = 'InformationAction'
    ProgressPreference    = 'ProgressAction'
    VerbosePreference     = 'Verbose'
    WarningPreference     = 'WarningAction'
    WhatIfPreference      = 'WhatIf'
}

$script:CategoryOfError = @{
    Interrupted       = 'OperationStopped'
    InvalidArgument   = 'InvalidArgument'
    InvalidDocument   = 'InvalidData'
    InvalidInput      = 'InvalidData'
    InvalidPath       = 'InvalidArgument'
    InvalidType       = 'InvalidArgument'
    InvalidValue      = 'InvalidArgument'
    NotConfirmed      = 'OperationStopped'
    OperationFailed   = 'InvalidOperation'
    OutputFailed      = 'WriteError'
    ProgramNotFound   = 'NotInstalled'
    ProgramNotStarted = 'OpenError'
    ResourceNotFound  = 'ObjectNotFound'
}

# A module's function sees only the global preferences, where a cmdlet sees its caller's. Without this, a script that
# is run with -WhatIf would make changes. It is dot-sourced, so that the variables are the exported function's own.
function Import-CallerPreference {
    foreach ($preference in $script:PreferenceParameters.GetEnumerator()) {
        if (-not $PSCmdlet.MyInvocation.BoundParameters.ContainsKey($preference.Value)) {
            $ExecutionContext.SessionState.PSVariable.Set($preference.Key, $PSCmdlet.GetVariableValue($preference.Key))
        }
    }
}

function Write-Failure {
    param(
        [Management.Automation.PSCmdlet] $Cmdlet,
        [string] $Id,
        [string] $Message,
        [string] $Target,
        [hashtable] $Data = @{}
    )
    $exception = [InvalidOperationException]::new($Message)
    foreach ($key in $Data.Keys) { $exception.Data[$key] = $Data[$key] }
    $category = [Management.Automation.ErrorCategory] $script:CategoryOfError[$Id]
    $Cmdlet.WriteError([Management.Automation.ErrorRecord]::new($exception, $Id, $category, $Target))
}

# Gives Plan for -WhatIf, Set where the change may be made, and otherwise nothing.
function Request-Change([Management.Automation.PSCmdlet] $Cmdlet, [string] $Target, [string] $Action) {
    if ($WhatIfPreference) { return 'Plan' }
    try {
        if ($Cmdlet.ShouldProcess($Target, $Action)) { return 'Set' }
    }
    catch [Management.Automation.MethodInvocationException] {
        # Where nobody can be asked, PowerShell would go on to the next statement.
        $message = "Nothing was changed, since -Confirm could not ask. $($_.Exception.GetBaseException().Message)"
        Write-Failure -Cmdlet $Cmdlet -Id NotConfirmed -Message $message -Target $Target
    }
}

# A drive that a script has made is known only in that script's scope, so this runs there.
$script:PathResolver = {
    & {
        param([string] $Path)
        $provider = $drive = $null
        try {
            $paths = $ExecutionContext.SessionState.Path
            $full = $paths.GetUnresolvedProviderPathFromPSPath($Path, [ref] $provider, [ref] $drive)
            if ($provider.Name -eq 'FileSystem') { return @{ Path = $full } }
            @{ Problem = "The path '$Path' is not in the file system: it belongs to the provider $($provider.Name)." }
        }
        catch {
            @{ Problem = $_.Exception.GetBaseException().Message }
        }
    } $args[0]
}

# The full path that a path of PowerShell's stands for, or an error and nothing.
function Resolve-FilePath([Management.Automation.PSCmdlet] $Cmdlet, [string] $Path) {
    $unbound = $script:PathResolver.Ast.GetScriptBlock()
    $found = $Cmdlet.InvokeCommand.InvokeScript($Cmdlet.SessionState, $unbound, $Path)[0]
    if ($found.ContainsKey('Path')) { return $found.Path }
    Write-Failure -Cmdlet $Cmdlet -Id InvalidPath -Message $found.Problem -Target $Path
}

# The flags for those of the function's parameters that were given. Each value is joined to its flag, so that none can
# be taken for a flag itself.
function Get-Flag([Management.Automation.PSCmdlet] $Cmdlet, [hashtable] $Flags) {
    $given = $Cmdlet.MyInvocation.BoundParameters
    foreach ($name in $Flags.Keys.Where({ $given.ContainsKey($_) })) {
        if ($given[$name] -isnot [switch]) { "$($Flags[$name])=$($given[$name] -join ',')" }
        elseif ($given[$name]) { $Flags[$name] }
    }
}
