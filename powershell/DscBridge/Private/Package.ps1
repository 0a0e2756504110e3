# Finds the programs of the package that this module belongs to. A `dsc` on PATH may be another engine, and npm's
# launchers for Windows pass arguments through cmd.exe, so neither is ever run.

$script:ProgramEnding = $IsWindows ? '.exe' : ''

function Get-SearchFolder {
    "$env:PATH".Split([IO.Path]::PathSeparator).ForEach({ $_.Trim('"') }).Where({ [IO.Path]::IsPathFullyQualified($_) })
}

# .NET follows only a link that is the last part of a path, and reads a `..` in it without regard to the others.
function Resolve-Link([string] $Path, [int] $Followed = 0) {
    $parent = [IO.Path]::GetDirectoryName($Path)
    if (-not $parent -or $Followed -gt 40) { return $Path }
    $parent = Resolve-Link -Path $parent -Followed $Followed
    $whole = [IO.Path]::Combine($parent, [IO.Path]::GetFileName($Path))
    $target = [IO.FileInfo]::new($whole).LinkTarget
    if (-not $target) { return $whole }
    Resolve-Link -Path ([IO.Path]::GetFullPath($target, $parent)) -Followed ($Followed + 1)
}

function Get-PackageCandidate {
    [IO.Path]::Combine($script:ModuleFolder, '..', '..')
    [IO.Path]::Combine((Resolve-Link -Path $script:ModuleFolder), '..', '..')
    foreach ($folder in Get-SearchFolder) {
        $program = [IO.Path]::Combine($folder, "dsc-bridge$script:ProgramEnding")
        if ([IO.File]::Exists($program)) {
            $beside = [IO.Path]::GetDirectoryName((Resolve-Link -Path $program))
            $beside
            [IO.Path]::Combine($beside, '..', '..')
        }
        # A launcher of npm's lies beside the global node_modules, or in node_modules/.bin.
        if ([IO.File]::Exists([IO.Path]::Combine($folder, 'dsc-bridge'))) {
            [IO.Path]::Combine($folder, 'node_modules', 'dsc-bridge')
            [IO.Path]::Combine($folder, '..', 'dsc-bridge')
            [IO.Path]::Combine($folder, '..', '..')
        }
    }
}

function Test-ProgramPair([string] $Folder, [string] $Ending) {
    [IO.File]::Exists([IO.Path]::Combine($Folder, "dsc$Ending")) -and
    [IO.File]::Exists([IO.Path]::Combine($Folder, "dsc-bridge$Ending"))
}

function Find-Node {
    foreach ($folder in Get-SearchFolder) {
        $node = [IO.Path]::Combine($folder, "node$script:ProgramEnding")
        if ([IO.File]::Exists($node)) { return $node }
    }
}

# Gives the file to start and the arguments that come first, or else the reason that there is none.
function Find-Program([string] $Name) {
    foreach ($candidate in Get-PackageCandidate) {
        $root = [IO.Path]::GetFullPath($candidate)
        if (-not [IO.File]::Exists([IO.Path]::Combine($root, 'powershell', 'DscBridge', 'DscBridge.psd1'))) { continue }
        if (Test-ProgramPair -Folder $root -Ending $script:ProgramEnding) {
            return @{ File = [IO.Path]::Combine($root, $Name + $script:ProgramEnding); Arguments = @() }
        }
        $scripts = [IO.Path]::Combine($root, 'dist', 'bin')
        if (Test-ProgramPair -Folder $scripts -Ending '') {
            $node = Find-Node
            if ($node) { return @{ File = $node; Arguments = @([IO.Path]::Combine($scripts, $Name)) } }
            return @{
                Problem = "The dsc-bridge in '$root' needs Node.js, but there is no node on PATH. Add its folder."
            }
        }
        if ([IO.File]::Exists([IO.Path]::Combine($root, 'scripts', 'build.mjs'))) {
            return @{ Problem = "The dsc-bridge in '$root' is not built. Run 'npm ci' there." }
        }
    }
    @{
        Problem = "The programs of dsc-bridge were not found: the module in '$script:ModuleFolder' lies outside " +
            'its package, and no dsc-bridge is on PATH. Add the folder of dsc-bridge to PATH, or import ' +
            'powershell/DscBridge from the package.'
    }
}
