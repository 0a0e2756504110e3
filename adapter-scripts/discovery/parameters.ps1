# Dot-source this to read the attributes of a configuration's parameters.
using namespace System.Management.Automation
using namespace System.Management.Automation.Language

function Get-ParameterAttribute([ParameterAst] $Parameter, [string] $Name) {
    $Parameter.Attributes.Where({ $_.TypeName.GetReflectionAttributeType() -eq [ParameterAttribute] }).NamedArguments.Where({ $_.ArgumentName -eq $Name })
}

# One that only a parameter set needs may be left out.
function Test-Mandatory([ParameterAst] $Parameter) {
    -not (Get-ParameterAttribute $Parameter 'ParameterSetName') -and (Get-ParameterAttribute $Parameter 'Mandatory').Where({ $_.Argument.Extent.Text -notin '$false', '0' })
}
