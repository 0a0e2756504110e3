# Dot-source this for Read-Composite, which describes each configuration of a file as a type whose properties are its
# parameters. With its keyword hidden, a configuration parses as a command with a name and a block.
using namespace System.Management.Automation
using namespace System.Management.Automation.Language

function ConvertTo-CompositeProperty([ParameterAst] $Parameter) {
    $property = Get-Parameter @($Parameter) $true
    $property['start'], $property['end'] = $Parameter.Extent.StartOffset, $Parameter.Name.Extent.EndOffset
    $property['isStatic'] = $property['isHidden'] = $false
    $property['dscMarks'] = @(if (Test-Mandatory $Parameter) { 'Mandatory' })
    foreach ($attribute in $Parameter.Attributes) {
        if ($attribute -isnot [AttributeAst]) { continue }
        if ($attribute.TypeName.GetReflectionAttributeType() -eq [CredentialAttribute]) { $property['type'] = @{ name = 'pscredential' } }
        Add-Validation $property $attribute
    }
    $property
}

function Read-Composite([string] $Text) {
    $parsed = Read-Tree $Text
    $statements = @(Get-TopStatement $parsed.Tree)
    # The instances in a configuration are not sure to parse without their keywords, so only what comes before counts.
    $instancesStart = [int]::MaxValue
    $types = @(for ($i = 0; $i -lt $statements.Count; $i++) {
            $words = @($statements[$i].PipelineElements.CommandElements)
            if ((Restore-Keyword $words[0].Extent.Text) -ne 'configuration' -or $words[1] -isnot [StringConstantExpressionAst]) { continue }
            $body = ($words[2] ?? @($statements[$i + 1].PipelineElements)[0].Expression).ScriptBlock
            if (-not $body) { continue }
            $headEnd = $body.ParamBlock ? $body.ParamBlock.Extent.EndOffset : $body.Extent.StartOffset
            $instancesStart = [Math]::Min($instancesStart, $headEnd)
            $properties = @(foreach ($parameter in $body.ParamBlock.Parameters) { ConvertTo-CompositeProperty $parameter })
            @{
                name        = $words[1].Value
                start       = $statements[$i].Extent.StartOffset
                headEnd     = $properties ? $properties[0]['start'] : $headEnd
                isResource  = $true
                runAs       = ''
                isFlags     = $false
                base        = $null
                enumMembers = $null
                properties  = $properties
                methods     = @()
                constructed = @()
            }
        })
    $isSure = { $_.Extent.StartOffset -le $instancesStart -or $_.ErrorId -match '^(MissingEndCurlyBrace|TerminatorExpectedAtEndOfString)$' }
    @{
        faults      = @(foreach ($fault in @($parsed.Errors).Where($isSure)) { ConvertTo-Fault $fault })
        namespaces  = [string[]] @(foreach ($using in $parsed.Tree.UsingStatements) { $using.Name.Value })
        editions    = @()
        usedModules = @()
        types       = $types
        functions   = @()
        dotSources  = $false
        comments    = @(Get-Comment $parsed.Tokens)
    }
}
