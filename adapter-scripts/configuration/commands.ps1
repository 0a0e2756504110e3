# Dot-source this for the commands that a configuration finds in place of the usual ones.
using namespace System.Management.Automation
using namespace System.Management.Automation.Language

# With these, a script would apply its configuration, or send it somewhere.
$DeployingCommand = '^(.+\\)?((Start|Stop|Test|Get|Publish|Update|Restore)-DscConfiguration|Remove-DscConfigurationDocument|Get-DscConfigurationStatus|' +
    '[GS]et-DscLocalConfigurationManager|New-DscChecksum|(Enable|Disable)-DscDebug|Invoke-DscResource|Publish-(DscModuleAndMof|MofToPullServer)|' +
    '(Publish|Import|Start|Register|Set)-Az(ure(Rm)?)?(VM|Automation)Dsc\w+|(New|Publish|Start)-GuestConfiguration\w+)$'

# Runs code of ours with PowerShell's own command search, which is also much quicker.
function Invoke-Unhooked([scriptblock] $Work) {
    $search = $ExecutionContext.InvokeCommand
    $action, $search.PreCommandLookupAction = $search.PreCommandLookupAction, $null
    try { & $Work } finally { $search.PreCommandLookupAction = $action }
}

function Get-ScriptFile([string] $Name) {
    Invoke-Unhooked { $ExecutionContext.InvokeCommand.GetCommand($Name, 'ExternalScript') }
}

# A script file that runs $Block. As a mere block it would lack $MyInvocation.MyCommand.Path, and `exit` would end all.
function Get-ScriptCommand([string] $File, [scriptblock] $Block) {
    $command = Get-ScriptFile $File
    if (-not $command) { return $Block }
    # Its setter is private, and PowerShell has no other way to run a file with a changed text.
    [ExternalScriptInfo].GetProperty('ScriptBlock').SetValue($command, $Block)
    $command
}

# Node reads it, in any encoding.
function Read-UserFile([string] $File, [string] $Composite) {
    $answer = Request-Answer @{ kind = 'read'; file = $File; composite = $Composite; place = Get-UserPlace }
    Assert-NoFault
    $answer
}

# PowerShell itself parses a script that has nothing to hide, as most of a module's own do.
function Find-Script([string] $Name) {
    $file = (Get-ScriptFile $Name).Path
    if (-not $file -or $file.StartsWith($Compilation.OurFolder) -or [IO.File]::ReadAllText($file) -notmatch 'configuration\s|#requires|[\0\uFFFD]') { return $null }
    Get-ScriptCommand $file (Read-Configuration (Read-UserFile $file).text $file ([DynamicKeyword]::GetKeyword()))
}

function Find-OwnCommand([string] $Name, [CommandLookupEventArgs] $Lookup) {
    if ($Name.StartsWith('DscBridge\')) { $Lookup.CommandScriptBlock = $Name -eq 'DscBridge\Call-Configuration' ? ${function:Invoke-Call} : ${function:Invoke-Statement} }
    elseif ($Name -match $DeployingCommand) {
        $Lookup.CommandScriptBlock = {
            $place = Get-UserPlace
            $Compilation.Notes.Add("$($MyInvocation.InvocationName) in line $($place.line) of $([IO.Path]::GetFileName($place.file)) did nothing: a conversion applies nothing.")
        }
    }
    elseif ($Name -match '^(Microsoft\.PowerShell\.Security\\)?Get-Credential$') { $Lookup.CommandScriptBlock = ${function:Get-PromptedCredential} }
    elseif ($Name -match '^(.+\\)?Read-Host$') {
        $Lookup.CommandScriptBlock = { Stop-Compilation 'The script prompts' 'Read-Host cannot be answered here. Make the value a parameter, and give it with --parameter.' }
    }
    elseif (-not $IsWindows -and $Name -match '^(Join|Split)-Path$') { $Lookup.CommandScriptBlock = ${function:Invoke-PathCommand} }
    elseif ($Name -match '\.ps1$|/|^\.+\\|:\\') {
        # PowerShell would swallow a failure here, and parse the file itself.
        try { $script = Find-Script $Name } catch { $Lookup.CommandScriptBlock = { Assert-NoFault }; $Compilation.Failure ??= $_; return }
        if ($script) { $Lookup.Command, $Lookup.StopSearch = $script, $true }
    }
}
