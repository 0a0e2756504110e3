# Answers `packages`, with the PSResourceGet that comes with pwsh. It only lists and downloads: Node chooses and unpacks.
param([Text.Json.JsonElement] $Request)

$given = ConvertTo-Dictionary $Request

if (-not $global:FoundPackages) {
    $own = [IO.Path]::Combine($PSHOME, 'Modules', 'Microsoft.PowerShell.PSResourceGet')
    if (-not [IO.Directory]::Exists($own)) { throw "This pwsh, $($PSVersionTable.PSVersion), has no PSResourceGet. It comes with 7.4 and later." }
    Import-Module (@(Get-BuiltInModulePath) + $own) -Global
    $global:FoundPackages = @{}
}

function Get-Key([string] $Name, [string] $Version) {
    $numbers, $label = $Version -split '-', 2
    "$($given.repository) $Name $($numbers -replace '(\.0)+$') $label"
}

function Get-Access {
    $access = @{ Repository = $given.repository; ErrorAction = 'Continue' }
    if ($given.password) {
        $password = [Net.NetworkCredential]::new('', [string] $given.password).SecurePassword
        $access.Credential = [pscredential]::new($given.user ? $given.user : 'dsc', $password)
    }
    $access
}

# Gives what is no error. That a package is not there is no failure.
function Select-Result([object[]] $Output) {
    foreach ($item in $Output) {
        if ($item -isnot [Management.Automation.ErrorRecord]) { $item; continue }
        if ($item.FullyQualifiedErrorId -match '^(\w*NotFound\w*|InstallPackageFailure),' -and $item.Exception.Message -notmatch 'status code|\b40[13]\b') { continue }
        $causes = for ($cause = $item.Exception; $cause; $cause = $cause.InnerException) { $cause.Message }
        throw (($causes | Select-Object -Unique | Select-Object -First 2) -join ' ')
    }
}

function Find-Package {
    $query = Get-Access
    $query.Prerelease = [bool] $given.prerelease
    if ($given.resource) { $query.DscResourceName = $given.resource } else { $query.Name = $given.name }
    if ($given.allVersions) { $query.Version = '*' }
    foreach ($found in Select-Result @(Find-PSResource @query 2>&1)) {
        $found = $found.ParentResource ?? $found
        if ("$($found.Type)" -eq 'Script') { continue }
        $version = "$($found.Version)" + ($found.Prerelease ? "-$($found.Prerelease)" : '')
        $global:FoundPackages[(Get-Key $found.Name $version)] = $found
        $requires = @{}
        foreach ($each in $found.Dependencies) { $requires[$each.Name] = "$($each.VersionRange)" }
        @{
            name        = $found.Name
            version     = $version
            description = "$($found.Description)"
            requires    = $requires
            resources   = @($found.Includes.DscResource | Where-Object { $_ })
        }
    }
}

function Set-Repository {
    $settings = @{ Trusted = [bool] $given.trusted }
    if ($null -ne $given.priority) { $settings.Priority = [int] $given.priority }
    if (-not $given.isNew) { Set-PSResourceRepository -Name $given.name @settings }
    elseif ($given.url) { Register-PSResourceRepository -Name $given.name -Uri $given.url -Force @settings }
    else { Register-PSResourceRepository -PSGallery @settings }
}

function Write-Record {
    $found = $global:FoundPackages[(Get-Key $given.name $given.version)]
    # Node lists a folder by itself.
    $found ??= @(try { Find-PSResource -Name $given.name -Version $given.version -Repository $given.repository -Prerelease -ErrorAction Ignore } catch { })[0]
    if (-not $found) { return }
    $found.InstalledDate, $found.InstalledLocation = [datetime]::Now, $given.root
    $file, $fault = [IO.Path]::Combine($given.folder, 'PSGetModuleInfo.xml'), ''
    if (-not $found.TryWrite($file, [ref] $fault)) { throw $fault }
    if (-not $IsWindows) { [IO.File]::SetUnixFileMode($file, 'UserRead, UserWrite, GroupRead, OtherRead') }
}

$reply = $null
switch ($given.action) {
    'repositories' {
        $reply = @(foreach ($each in Get-PSResourceRepository) {
                @{
                    name      = $each.Name
                    url       = $each.Uri.AbsoluteUri
                    trusted   = $each.Trusted
                    priority  = $each.Priority
                    api       = "$($each.ApiVersion)"
                    isAllowed = $each.IsAllowedByPolicy -ne $false
                }
            })
    }
    'register' { $null = Set-Repository }
    'unregister' { Unregister-PSResourceRepository -Name $given.name }
    'find' { $reply = @(Find-Package) }
    'save' {
        $release = @{ Name = $given.name; Version = $given.version; Path = $given.folder; TemporaryPath = $given.scratch }
        $access = Get-Access
        # Node has had the user's consent.
        $null = Select-Result @(Save-PSResource @release @access -Prerelease -AsNupkg -SkipDependencyCheck -TrustRepository -Quiet 2>&1)
    }
    'record' { Write-Record }
}
[string] (ConvertTo-Json -InputObject $reply -Depth 5 -Compress)
