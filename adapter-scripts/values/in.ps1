# Dot-source this to turn checked input into PowerShell values. docs/protocol.md describes its form.

function Get-ItemType([type] $Type) {
    if (-not $Type) { return $null }
    $Type.IsArray ? $Type.GetElementType() : $Type.IsGenericType ? $Type.GenericTypeArguments[-1] : $null
}

function ConvertTo-Secret([string] $Text) {
    $secret = [securestring]::new()
    foreach ($character in $Text.ToCharArray()) { $secret.AppendChar($character) }
    $secret
}

function Test-CimType([type] $Type) {
    "$Type" -like 'ciminstance*' -or "$Type" -like '*.CimInstance*'
}

function New-EmbeddedCimInstance([string] $ClassName, [Collections.IDictionary] $Values) {
    & "$PSScriptRoot/new-cim-instance.ps1" $ClassName $Values
}

if (-not $IsWindows) {
    # Resources make their embedded instances with it.
    function global:New-CimInstance {
        [CmdletBinding()]
        param(
            [Parameter(Mandatory, Position = 0)] [string] $ClassName,
            [Parameter(Position = 1)] [Alias('Arguments')] [Collections.IDictionary] $Property = @{},
            [string] $Namespace,
            [string[]] $Key,
            [Alias('Local')] [switch] $ClientOnly
        )
        if (-not $ClientOnly) { throw "Only Windows has CIM, so an instance of $ClassName can be made only with -ClientOnly." }
        New-EmbeddedCimInstance $ClassName $Property
    }
}

function ConvertTo-Dictionary([Text.Json.JsonElement] $Members, [type] $Type) {
    $concrete = $Type -and -not $Type.IsAbstract -and [Collections.IDictionary].IsAssignableFrom($Type)
    $table = -not $concrete -or $Type -eq [hashtable] ? @{} : $Type -eq [Collections.Specialized.OrderedDictionary] ? [ordered] @{} : $Type::new()
    $valueType = $concrete ? (Get-ItemType $Type) : $null
    foreach ($member in $Members.EnumerateObject()) { $table[$member.Name] = ConvertFrom-Element $member.Value $valueType }
    , $table
}

function ConvertTo-Embedded([Text.Json.JsonElement] $Content, [type] $Type) {
    $name, $members = $Content.GetProperty('class').GetString(), $Content.GetProperty('properties')
    if (Test-CimType $Type) {
        $values = @{}
        foreach ($member in $members.EnumerateObject()) { $values[$member.Name] = ConvertFrom-Element $member.Value $Type }
        return New-EmbeddedCimInstance $name $values
    }
    if ($Type -and $Type.Assembly.IsDynamic) { return , (New-Instance $Type $members) }
    ConvertTo-Dictionary $members
}

function ConvertFrom-Element([Text.Json.JsonElement] $Element, [type] $Type) {
    $kind = [string] $Element.ValueKind
    if ($kind -eq 'String') { return "$Element" }
    if ($kind -eq 'True') { return $true }
    if ($kind -eq 'False') { return $false }
    if ($kind -eq 'Null') { return $null }
    if ($kind -eq 'Number') {
        $text = "$Element"
        if ($text -match '[.e]') { return [double] $text }
        if ($text.Length -lt 10) { return [int] $text }
        $whole = [bigint]::Parse($text)
        return ($whole -as [int]) ?? ($whole -as [long]) ?? ($whole -as [uint64]) ?? $whole
    }
    if ($kind -eq 'Array') {
        $itemType = $Type.IsArray ? $Type.GetElementType() : (Get-ItemType $Type) ?? $Type
        $items = [object[]]::new($Element.GetArrayLength())
        $index = 0
        foreach ($item in $Element.EnumerateArray()) {
            $items[$index++] = $item.ValueKind -eq [Text.Json.JsonValueKind]::String ? $item.GetString() : (ConvertFrom-Element $item $itemType)
        }
        return , $items
    }

    $tagged = @($Element.EnumerateObject())[0]
    $tag, $content = $tagged.Name, $tagged.Value
    if ($tag -eq 'secret') { return ConvertTo-Secret "$content" }
    if ($tag -eq 'long') { return $content.GetInt64() }
    if ($tag -eq 'decimal') { return [decimal]::Parse("$content", 'Float', [cultureinfo]::InvariantCulture) }
    if ($tag -eq 'instance') { return ConvertTo-Embedded $content $Type }
    if ($tag -eq 'credential') {
        return [pscredential]::new("$($content.GetProperty('userName'))", (ConvertTo-Secret "$($content.GetProperty('password'))"))
    }
    if ($tag -eq 'record') { return [pscustomobject] (ConvertTo-Dictionary $content ([Collections.Specialized.OrderedDictionary])) }

    $table = ConvertTo-Dictionary $content $Type
    if (-not (Test-CimType $Type)) { return , $table }
    # A function-based resource takes a hashtable as key-value pairs.
    , @(foreach ($entry in $table.GetEnumerator()) { New-EmbeddedCimInstance 'MSFT_KeyValuePair' @{ Key = $entry.Key; Value = "$($entry.Value)" } })
}

function ConvertTo-PropertyValue([Text.Json.JsonElement] $Element, [type] $Class, [string] $Name) {
    # A class's own properties come before those that it overrides.
    foreach ($property in $Class.GetProperties()) { if ($property.get_Name() -eq $Name) { $type = $property.PropertyType; break } }
    # PowerShell would make an empty string of $null.
    if ($Element.ValueKind -eq 'Null' -and $type -eq [string]) { return [NullString]::Value }
    ConvertFrom-Element $Element $type
}

function New-Instance([type] $Type, [Text.Json.JsonElement] $Members) {
    $constructor = $Type.GetConstructor([type]::EmptyTypes) ?? $(throw "The class $($Type.Name) has no constructor without parameters.")
    $instance = $constructor.Invoke([Reflection.BindingFlags]::DoNotWrapExceptions, $null, $null, $null)
    $properties = $instance.PSObject.Properties
    foreach ($member in $Members.EnumerateObject()) {
        $name, $element = $member.get_Name(), $member.get_Value()
        $property = $properties[$name] ?? $(throw "The class $($Type.Name) has no property '$name'.")
        $kind, $declared = $element.ValueKind, $property.TypeNameOfValue
        try {
            # The common values are read in place, since a function call costs more than all the rest.
            if ($kind -eq [Text.Json.JsonValueKind]::String) { $value = $element.GetString() }
            elseif ($kind -eq [Text.Json.JsonValueKind]::Null -and $property.get_Value() -isnot [object]) { continue }
            elseif ($kind -eq [Text.Json.JsonValueKind]::Number -and $declared -eq 'System.Int32') { $value = $element.GetInt32() }
            elseif ($kind -eq [Text.Json.JsonValueKind]::Array -and $declared -eq 'System.String[]') {
                $value = @(foreach ($item in $element.EnumerateArray()) { "$item" })
            }
            else { $value = ConvertTo-PropertyValue $element $Type $name }
            $property.set_Value($value)
        }
        catch { throw "'$name' cannot be set as a [$(($declared -as [type]) ?? $declared)]: $($_.Exception.GetBaseException().Message)" }
    }
    # A class may be a collection, which must not be unrolled.
    , $instance
}
