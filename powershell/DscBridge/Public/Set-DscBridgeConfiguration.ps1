<#
.SYNOPSIS
    Puts each instance of a document in its desired state.

.DESCRIPTION
    Checks the whole document, sets the instances whose test fails, and gives what has changed. With -WhatIf it
    changes nothing, and gives the engine's plan. -Confirm asks once, for the whole document.

.PARAMETER Path
    The file of the document. It holds no wildcards.

.PARAMETER Document
    The document as a hashtable or a custom object, which needs no $schema; or an array of its instances; or its
    text in YAML or JSON. A SecureString or a PSCredential may lie at any depth.

.PARAMETER Parameter
    Values for the document's parameters. Give a SecureString for a secureString, and a PSCredential or a hashtable
    for a secureObject.

.PARAMETER ParameterFile
    A file of such values, in place of -Parameter.

.PARAMETER SystemRoot
    The folder that systemRoot() gives.

.PARAMETER TimeoutSeconds
    Fails an operation on a resource that takes longer.

.PARAMETER ContinueOnError
    Runs all that does not depend on a failure, and gives the result as well as the error.

.EXAMPLE
    Set-DscBridgeConfiguration app.dsc.yaml -WhatIf

    Shows what would change.

.EXAMPLE
    Set-DscBridgeConfiguration site.dsc.yaml -Parameter @{ password = Read-Host -AsSecureString }

    Gives a secure parameter, which travels on stdin.

.EXAMPLE
    $file = @{ name = 'Greeting'; type = 'SampleFiles/TextFile'; properties = @{ Path = 'motd.txt' } }
    Set-DscBridgeConfiguration -Document @{ resources = @($file) }

    Applies a document that is made of objects.
#>
function Set-DscBridgeConfiguration {
    [CmdletBinding(DefaultParameterSetName = 'Path', SupportsShouldProcess)]
    [OutputType('DscBridge.ConfigurationResult')]
    param(
        [Parameter(Mandatory, Position = 0, ValueFromPipeline, ParameterSetName = 'Path')]
        [string] $Path,

        [Parameter(Mandatory, Position = 0, ValueFromPipeline, ParameterSetName = 'Document')]
        [object] $Document,

        [Collections.IDictionary] $Parameter,

        [ValidateNotNullOrEmpty()]
        [string] $ParameterFile,

        [ValidateNotNullOrEmpty()]
        [string] $SystemRoot,

        [ValidateRange('Positive')]
        [int] $TimeoutSeconds,

        [switch] $ContinueOnError
    )
    begin { . Import-CallerPreference }
    process {
        $mode = Request-Change -Cmdlet $PSCmdlet -Target (Format-DocumentTarget -Cmdlet $PSCmdlet) -Action Apply
        if (-not $mode) { return }
        $operation = $mode -eq 'Set' ? 'set' : ('set', '--what-if')
        foreach ($output in Read-ProgramOutput -Run (Invoke-Document -Cmdlet $PSCmdlet -Operation $operation)) {
            ConvertTo-ConfigurationResult -Output $output -Mode $mode
        }
    }
}
