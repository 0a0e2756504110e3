# The entries of `dsc resource list`.

function Test-TypeMatch([string] $Type, [string] $Pattern) {
    $Type -like $Pattern -or $Type -like "*/$Pattern"
}

function ConvertTo-Resource([psobject] $Entry) {
    $schema = $Entry.schema ?? (Get-Field -Value $Entry -Name manifest, schema, embedded)
    $properties = $Entry.properties ?? @(Get-FieldName -Value (Get-Field -Value $schema -Name properties))
    [pscustomobject] @{
        PSTypeName   = 'DscBridge.Resource'
        Type         = $Entry.type
        Kind         = [cultureinfo]::InvariantCulture.TextInfo.ToTitleCase($Entry.kind)
        Version      = $Entry.version
        Capabilities = [string[]] $Entry.capabilities
        Properties   = [string[]] $properties
        Description  = ConvertTo-HarmlessText -Text $Entry.description
        Adapter      = $Entry.requireAdapter
        Deprecation  = $Entry.deprecationMessage
        Path         = $Entry.path
    }
}
