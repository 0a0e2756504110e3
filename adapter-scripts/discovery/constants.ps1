# Dot-source this to evaluate what needs no code of a module's: literals, and operators and plain casts on them.
# PowerShell itself does the evaluating and the converting. Anything else throws.
using namespace System.Management.Automation
using namespace System.Management.Automation.Language

# What a module has loaded into this process is no part of .NET, and another process would not know it.
function Test-PlatformType([type] $Type) {
    if (-not $Type -or $Type.Assembly.IsDynamic) { return $false }
    $place = $Type.Assembly.Location
    $place.StartsWith($PSHOME) -or $place.StartsWith([Runtime.InteropServices.RuntimeEnvironment]::GetRuntimeDirectory())
}

# Whether a conversion to this type has no effect, and gives the same on every machine.
function Test-PlainType([type] $Type) {
    if (-not $Type) { return $false }
    if ($Type.IsPrimitive -or $Type -eq [string]) { return $true }
    if ($Type.IsEnum) { return Test-PlatformType $Type }
    if ($Type.IsArray) { return Test-PlainType $Type.GetElementType() }
    if ($Type.IsConstructedGenericType) {
        foreach ($argument in $Type.GenericTypeArguments) { if (-not (Test-PlainType $argument)) { return $false } }
        return $Type.GetGenericTypeDefinition() -in [Nullable`1], [Collections.Generic.List`1]
    }
    $Type -in [object], [psobject], [switch], [decimal], [bigint], [guid], [timespan], [uri], [version], [array], [hashtable],
        [Collections.ArrayList], [Collections.IDictionary], [Collections.Specialized.OrderedDictionary]
}

function Test-ConstantNode([Ast] $Node) {
    if ($Node -is [VariableExpressionAst]) { return $Node.IsConstantVariable() }
    if ($Node -is [TypeExpressionAst] -or $Node -is [TypeConstraintAst]) {
        return $Node.TypeName.FullName -eq 'ordered' -or (Test-PlainType $Node.TypeName.GetReflectionType())
    }
    if ($Node.GetType() -eq [MemberExpressionAst]) {
        # A field, such as [int]::MaxValue. A property would run code.
        $owner = $Node.Static -and $Node.Expression -is [TypeExpressionAst] ? $Node.Expression.TypeName.GetReflectionType() : $null
        return $owner -and $Node.Member -is [StringConstantExpressionAst] -and $owner.GetField($Node.Member.Value, 'Public, Static, IgnoreCase')
    }
    if ($Node -is [UnaryExpressionAst]) { return "$($Node.TokenKind)" -in 'Minus', 'Plus', 'Not', 'Exclaim', 'Bnot', 'Comma' }
    if ($Node -is [BinaryExpressionAst]) {
        # Text or a list that is multiplied may fill the memory. The operators left out may too, or depend on the culture.
        if ($Node.Operator -eq 'Multiply') { return $Node.Left.Extent.Text -notmatch '[''"\u2018-\u201e@,]|\[\]|string|array|list' }
        return "$($Node.Operator)" -match '^(Plus|Minus|Divide|Rem|B?(and|x?or)|Sh[lr]|[IC](eq|ne|[gl][te]|(not)?(like|contains|in)))$'
    }
    if ($Node -is [PipelineAst]) { return -not $Node.Background }
    $Node.GetType() -in [ConstantExpressionAst], [StringConstantExpressionAst], [ExpandableStringExpressionAst], [ArrayLiteralAst],
        [ArrayExpressionAst], [HashtableAst], [ParenExpressionAst], [SubExpressionAst], [ConvertExpressionAst], [TernaryExpressionAst],
        [StatementBlockAst], [CommandExpressionAst], [NamedAttributeArgumentAst]
}

# Makes a script block of a constant piece of a tree. In $Frame, {0} stands for the piece.
function New-ConstantBlock([Ast] $Piece, [string] $Frame) {
    # The time to compile a chain of operators grows with the square of its length.
    if ($Piece.Extent.Text.Length -gt 10000) { throw 'It is too long.' }
    foreach ($node in $Piece.FindAll({ $true }, $true)) {
        if ($node -ne $Piece -or $node -isnot [AttributeAst]) { if (-not (Test-ConstantNode $node)) { throw 'It is not constant.' } }
    }
    $root = $Piece
    while ($root.Parent) { $root = $root.Parent }
    $namespaces = foreach ($using in $root.UsingStatements) { "using namespace $($using.Name.Extent.Text);" }
    [scriptblock]::Create((-join $namespaces) + ($Frame -f (Restore-Keyword $Piece.Extent.Text)))
}

function Get-Constant([ExpressionAst] $Expression) {
    if ($Expression -is [StringConstantExpressionAst]) { return Restore-Keyword $Expression.Value }
    if ($Expression -is [ConstantExpressionAst]) { return $Expression.Value }
    & (New-ConstantBlock $Expression ', ({0})')
}

function Test-Truth([ExpressionAst] $Expression) {
    try { [bool] (Get-Constant $Expression) } catch { $false }
}

# The names or numbers that a value is made of, where it is of an enum that only its module can define.
function Get-EnumPart([Ast] $Node, [string] $EnumName) {
    if ($Node -is [StringConstantExpressionAst]) { $Node.Value }
    elseif ($Node -is [ArrayLiteralAst]) { foreach ($item in $Node.Elements) { Get-EnumPart $item $EnumName } }
    elseif ($Node -is [ArrayExpressionAst]) { foreach ($item in $Node.SubExpression.Statements) { Get-EnumPart $item.GetPureExpression() $EnumName } }
    elseif ($Node -is [ParenExpressionAst]) { Get-EnumPart $Node.Pipeline.GetPureExpression() $EnumName }
    elseif ($Node -is [ConvertExpressionAst] -and $Node.Type.TypeName.Name -in $EnumName, "$EnumName[]") { Get-EnumPart $Node.Child $EnumName }
    elseif ($Node -is [MemberExpressionAst] -and $Node -isnot [InvokeMemberExpressionAst] -and $Node.Static -and $Node.Expression.TypeName.Name -eq $EnumName) {
        [string] (Get-Constant $Node.Member)
    }
    else {
        $part = Get-Constant $Node
        $part -is [string] -or $part -is [int] -or $part -is [long] ? "$part" : $(throw 'It is no member.')
    }
}

# What a property or a parameter starts with. It has neither json nor enumParts where only running the code would tell.
function Read-Default([ExpressionAst] $Expression, [ITypeName] $TypeName) {
    try {
        $type = $TypeName ? $TypeName.GetReflectionType() : [object]
        if ($type -and (Test-PlainType $type)) {
            $value = Get-Constant $Expression
            if ($null -ne $value) { return @{ json = [string] (ConvertTo-JsonItem (, [LanguagePrimitives]::ConvertTo($value, $type))) } }
        }
        else {
            while ($TypeName -isnot [TypeName]) { $TypeName = $TypeName -is [ArrayTypeName] ? $TypeName.ElementType : $TypeName.GenericArguments[0] }
            return @{ enumParts = [string[]] @(Get-EnumPart $Expression $TypeName.Name) }
        }
    }
    catch { $null = $_ }
    @{}
}

# What a validation attribute demands, as PowerShell itself makes the attribute. Nothing where that is not known.
function Read-Validation([AttributeAst] $Node) {
    $type = $Node.TypeName.GetReflectionAttributeType()
    if ($type -eq [ValidateNotNullAttribute]) { return @{ notNull = $true } }
    if ($type -eq [ValidateNotNullOrEmptyAttribute] -or $type.Name -eq 'ValidateNotNullOrWhiteSpaceAttribute') { return @{ notNull = $true; notEmpty = $true } }
    if ($type -notin [ValidateSet], [ValidateRange], [ValidateLength], [ValidateCount], [ValidatePattern]) { return @{} }
    try {
        # One argument that is a type names a generator of values, which is a module's code.
        if ($Node.PositionalArguments[0] -is [TypeExpressionAst]) { return @{} }
        $made = (New-ConstantBlock $Node '{0} param()').Attributes[0]
        if ($made -is [ValidateSet]) { return @{ set = @{ values = [string[]] $made.ValidValues; ignoreCase = $made.IgnoreCase } } }
        if ($made -is [ValidatePattern]) { return @{ pattern = @{ text = $made.RegexPattern; options = "$($made.Options)" } } }
        if ($made -is [ValidateLength]) { return @{ length = @{ min = $made.MinLength; max = $made.MaxLength } } }
        if ($made -is [ValidateCount]) { return @{ count = @{ min = $made.MinLength; max = $made.MaxLength } } }
        if ($Node.PositionalArguments.Count -eq 1) { return @{ rangeKind = "$([ValidateRangeKind] (Get-Constant $Node.PositionalArguments[0]))" } }
        $min, $max = ConvertTo-JsonItem ($made.MinRange, $made.MaxRange)
        if ("$min$max" -notmatch '"') { return @{ range = @{ min = "$min"; max = "$max" } } }
    }
    catch { $null = $_ }
    @{}
}

# Of two attributes of one kind, the first is stated.
function Add-Validation([hashtable] $Property, [AttributeAst] $Node) {
    $Property['validation'] ??= @{}
    foreach ($demand in (Read-Validation $Node).GetEnumerator()) { $Property['validation'][$demand.Key] ??= $demand.Value }
}
