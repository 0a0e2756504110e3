# Its set writes to every stream, and may then wait, fail or ask for a restart.
[DscResource()]
class Voice {
    [DscProperty(Key)]
    [string] $Name

    # Once the set has begun, this file holds the id of its process. The set then waits until it is gone.
    [DscProperty()]
    [string] $WaitFile

    [DscProperty()]
    [string] $Then

    [Voice] Get() { return $this }

    [bool] Test() { return $false }

    [void] Set() {
        if ($this.WaitFile) { [IO.File]::WriteAllText($this.WaitFile, "$global:PID") }
        Write-Information -MessageData "information $($this.Name)"
        Write-Verbose -Message "verbose $($this.Name)"
        Write-Debug -Message "debug $($this.Name)"
        Write-Progress -Activity "progress $($this.Name)"
        Write-Warning -Message "warning $($this.Name)"
        while ($this.WaitFile -and [IO.File]::Exists($this.WaitFile)) { Start-Sleep -Milliseconds 50 }
        if ($this.Then -eq 'Fail') { throw "failure $($this.Name)" }
        if ($this.Then -eq 'Restart') { $global:DSCMachineStatus = 1 }
    }
}

class Vault {
    [DscProperty()]
    [securestring[]] $Keys
}

# Its set writes the secrets that it was given to a file, and tells them in a warning.
[DscResource()]
class Login {
    [DscProperty(Key)]
    [string] $Path

    [DscProperty()]
    [pscredential] $Credential

    [DscProperty()]
    [Vault] $Vault

    [Login] Get() { return $this }

    [bool] Test() { return $false }

    [void] Set() {
        $secrets = @($this.Credential.Password) + $this.Vault.Keys | ConvertFrom-SecureString -AsPlainText
        [IO.File]::WriteAllLines($this.Path, [string[]] (@($this.Credential.UserName) + $secrets))
        Write-Warning -Message "Got $secrets"
    }
}
