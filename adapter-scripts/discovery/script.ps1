# Dot-source this for Read-Script, which describes what a script declares: types, and the functions of a resource.
using namespace System.Management.Automation
using namespace System.Management.Automation.Language

# A generic type or an array, whose name is `[]` and whose item is its one argument. Callers write a simple name in
# place, since a function call costs more than all the rest.
function ConvertTo-TypeName([ITypeName] $Name) {
    if ($Name -is [GenericTypeName]) { $own, $inner = ($Name.TypeName.Name -replace '`\d+$'), $Name.GenericArguments }
    elseif ($Name -is [ArrayTypeName] -and $Name.Rank -eq 1) { $own, $inner = '[]', $Name.ElementType }
    else { return @{ name = $Name.Name } }
    $arguments = @(foreach ($each in $inner) { $each -is [TypeName] ? @{ name = $each.Name } : (ConvertTo-TypeName $each) })
    @{ name = $own; text = $Name.FullName; arguments = $arguments }
}

function Get-Property([object[]] $Members) {
    foreach ($member in $Members) {
        if ($member -isnot [PropertyMemberAst]) { continue }
        $typeName, $initial = $member.PropertyType.TypeName, $member.InitialValue
        $property = @{
            name     = $member.Name
            start    = $member.Extent.StartOffset
            end      = $initial ? $initial.Extent.StartOffset : $member.Extent.EndOffset
            isStatic = $member.IsStatic
            isHidden = $member.IsHidden
        }
        if ($typeName) { $property['type'] = $typeName -is [TypeName] ? @{ name = $typeName.Name } : (ConvertTo-TypeName $typeName) }
        if ($initial) { $property['default'] = Read-Default $initial $typeName }
        foreach ($attribute in $member.Attributes) {
            if ($attribute.TypeName.GetReflectionAttributeType() -ne [DscPropertyAttribute]) { Add-Validation $property $attribute; continue }
            $property['dscMarks'] = @(foreach ($mark in $attribute.NamedArguments) {
                    if ($mark.ExpressionOmitted -or (Test-Truth $mark.Argument)) { $mark.ArgumentName }
                })
        }
        $property
    }
}

function Get-Parameter([object[]] $Parameters, [bool] $ReadsDefaults) {
    foreach ($parameter in $Parameters) {
        $typeName = $null
        foreach ($attribute in $parameter.Attributes) { if ($attribute -is [TypeConstraintAst]) { $typeName ??= $attribute.TypeName } }
        $described = @{ name = $parameter.Name.VariablePath.UserPath }
        if ($typeName) { $described['type'] = $typeName -is [TypeName] ? @{ name = $typeName.Name } : (ConvertTo-TypeName $typeName) }
        if ($ReadsDefaults -and $parameter.DefaultValue) { $described['default'] = Read-Default $parameter.DefaultValue $typeName }
        $described
    }
}

# The methods among a class's members, or functions.
function Get-Routine([object[]] $Members) {
    foreach ($routine in $Members) {
        if ($routine -is [PropertyMemberAst] -or $routine.IsConstructor) { continue }
        $name, $body, $returns = $routine.Name, $routine.Body, $routine.ReturnType.TypeName
        $parameters = $body.ParamBlock ? $body.ParamBlock.Parameters : $routine.Parameters
        $first = $body.EndBlock ? $body.EndBlock.Statements[0] : $null
        @{
            name       = $name.Substring($name.IndexOf([char] ':') + 1)
            start      = $routine.Extent.StartOffset
            isStatic   = [bool] $routine.IsStatic
            isStub     = $first -is [ThrowStatementAst] -and $first.Extent.Text -match 'NotImplementedException'
            returns    = $returns -is [TypeName] ? @{ name = $returns.Name } : $returns ? (ConvertTo-TypeName $returns) : $null
            parameters = @(if ($parameters.Count) { Get-Parameter $parameters ($name -like '*Set-TargetResource') })
        }
    }
}

# A member without a value has the one after that of the member before it.
function Get-EnumMember([TypeDefinitionAst] $Type) {
    $next = [bigint]::Zero
    foreach ($member in $Type.Members) {
        if ($member.InitialValue) { $next = try { [bigint] [decimal]::Round((Get-Constant $member.InitialValue)) } catch { $null } }
        @{ name = $member.Name; value = "$next" }
        if ($null -ne $next) { $next += 1 }
    }
}

function Read-RunAs([ExpressionAst] $Argument) {
    try { [DSCResourceRunAsCredential] (Get-Constant $Argument) } catch { $null }
}

function ConvertTo-Type([TypeDefinitionAst] $Type) {
    $attributes = foreach ($attribute in $Type.Attributes) { $attribute.TypeName.GetReflectionAttributeType() }
    $members = $Type.IsEnum ? @() : $Type.Members
    @{
        name        = $Type.Name
        start       = $Type.Extent.StartOffset
        headEnd     = $Type.Members.Count ? $Type.Members[0].Extent.StartOffset : $Type.Extent.EndOffset
        isResource  = $attributes -contains [DscResourceAttribute]
        runAs       = "$(foreach ($argument in $Type.Attributes.NamedArguments) { if ($argument.ArgumentName -eq 'RunAsCredential') { Read-RunAs $argument.Argument } })"
        isFlags     = $attributes -contains [FlagsAttribute]
        base        = $Type.BaseTypes.Count ? (ConvertTo-TypeName $Type.BaseTypes[0].TypeName) : $null
        enumMembers = $Type.IsEnum ? @(Get-EnumMember $Type) : $null
        properties  = @(Get-Property $members)
        methods     = @(Get-Routine $members)
        constructed = [string[]] @(foreach ($member in $members) {
                if ($member -is [FunctionMemberAst] -and $member.IsConstructor -and $member.Parameters.Count -eq 0) {
                    foreach ($match in [regex]::Matches($member.Body.Extent.Text, '(?i)\$this\.(\w+)\s*[+?]{0,2}=')) { $match.Groups[1].Value }
                }
            })
    }
}

function Get-Comment([Token[]] $Tokens) {
    foreach ($token in $Tokens) { if ($token.Kind -eq [TokenKind]::Comment) { @{ start = $token.Extent.StartOffset; end = $token.Extent.EndOffset } } }
}

function Read-Script([string] $Text) {
    $parsed = Read-Tree $Text
    $definitions = foreach ($statement in Get-TopStatement $parsed.Tree) {
        if ($statement -is [TypeDefinitionAst] -or $statement -is [FunctionDefinitionAst]) { $statement }
        # One in an `if` or a `try` counts too. Few statements are worth that search.
        elseif ($statement.Extent.Text -match '\b(class|enum|function)\b') {
            $statement.FindAll({ $args[0] -is [TypeDefinitionAst] -or ($args[0] -is [FunctionDefinitionAst] -and $args[0].Parent -isnot [MemberAst]) }, $false)
        }
    }
    $types = @(foreach ($definition in $definitions) { if ($definition -is [TypeDefinitionAst]) { ConvertTo-Type $definition } })
    $functions = @(Get-Routine @(foreach ($definition in $definitions) {
                if ($definition -is [FunctionDefinitionAst] -and $definition.Name -match '^(\w+:)?\w+-TargetResource$') { $definition }
            }))
    @{
        faults      = @(foreach ($fault in $parsed.Errors) { ConvertTo-Fault $fault })
        namespaces  = [string[]] @(foreach ($using in $parsed.Tree.UsingStatements) { $using.Name.Value })
        editions    = [string[]] @($parsed.Tree.ScriptRequirements.RequiredPSEditions ?? @())
        usedModules = @(foreach ($used in $parsed.UsedModules) {
                @{ start = $used.Start; module = $(try { ConvertTo-ModuleRequest (Get-Constant $used.Target) } catch { $null }) ?? $null }
            })
        types       = $types
        functions   = $functions
        dotSources  = $functions.Count -and @($functions.name -match '^(Get|Test|Set)-').Count -lt 3 -and $null -ne $parsed.Tree.Find({ $args[0].InvocationOperator -eq 'Dot' }, $true)
        comments    = @(if ($types) { Get-Comment $parsed.Tokens })
    }
}
