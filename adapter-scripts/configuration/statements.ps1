# Dot-source this for what the statements of a configuration do when they run.
using namespace System.Management.Automation
using namespace System.Management.Automation.Language

function Invoke-Node([string[]] $Names, [scriptblock] $Body) {
    $outer, $frame = $Compilation.Node, $Compilation.Frame
    $selected = @(foreach ($name in $Names) { if ($name) { $frame.Data['AllNodes'].Where({ $_['NodeName'] -eq $name })[0] ?? @{ NodeName = $name } } })
    if ($outer) {
        $selected = $selected.Where({ $_['NodeName'] -eq $outer.NodeName })
        if (-not $selected -and $Names) { Stop-Compilation 'Nested node' "a Node block for $($Names -join ', ') stands inside that of $($outer.NodeName)." }
    }
    elseif (-not $selected) {
        $advice = $frame.Data['AllNodes'] ? '' : ' $AllNodes is empty: give it with --configuration-data.'
        $Compilation.Notes.Add("The Node block in line $((Get-UserPlace).line) names no node, so it did not run.$advice")
    }
    try {
        foreach ($node in $selected) {
            $Compilation.Node = @{ Node = $node; NodeName = "$($node['NodeName'])"; SelectedNodes = $selected }
            $frame.Call.nodes.Add($Compilation.Node.NodeName)
            Invoke-Body $Body $Compilation.Node
        }
    }
    finally { $Compilation.Node = $outer }
}

# One without a $Keyword is a nested configuration, which others may depend on.
function Add-Statement([string] $Id, [string] $Keyword, [string[]] $DependsOn, [hashtable] $Place, [string] $Properties) {
    $node, $id, $keyword, $file, $values = ConvertTo-JsonItem @($Compilation.Node.NodeName, $Id, $Keyword, $Place.file, $Properties)
    $needs, $at = ((ConvertTo-JsonItem $DependsOn) -join ','), "{`"file`":$file,`"line`":$($Place.line),`"column`":$($Place.column)}"
    $Compilation.Frame.Call.statements.Add("{`"node`":$node,`"id`":$id,`"keyword`":$keyword,`"dependsOn`":[$needs],`"place`":$at,`"properties`":$values}")
}

function Add-Instance([string] $Keyword, [string] $Id, [hashtable] $Value, [string] $Source, [SessionState] $Caller) {
    $frame = $Compilation.Frame
    $place = $Source -match '^(.+)::(\d+)::(\d+)::' ? @{ file = $Matches[1]; line = [int] $Matches[2]; column = [int] $Matches[3] } : (Get-UserPlace)
    $needs = @(Get-Dependency $frame $Value['DependsOn'])
    $Value.Remove('DependsOn')
    if ($frame.RunAs) {
        if ($Value['PsDscRunAsCredential']) { Stop-Compilation 'Two users to run as' 'both this instance and the configuration that holds it have a PsDscRunAsCredential.' $place }
        $Value['PsDscRunAsCredential'] = $frame.RunAs
    }
    Add-Statement $Id $Keyword $needs $place (ConvertTo-PropertyJson $Value $Source $Caller)
}

function Invoke-Statement {
    [CmdletBinding()]
    param([DynamicKeyword] $KeywordData, [object] $Name, [object] $Value, [string] $SourceMetadata)

    if ($Compilation.Bodies.ContainsKey($SourceMetadata)) { return Add-Definition $Name $Value $Compilation.Bodies[$SourceMetadata] }
    $frame, $id = $Compilation.Frame, $KeywordData.ResourceName
    if (-not $frame -or -not $id) { Stop-Compilation 'Misplaced statement' 'it runs outside the configuration that it was written in.' }
    $keyword = $Compilation.Keywords[$id]
    if ($keyword.Kind -notin 'node', 'embedded', 'ignored' -and "$Name" -eq '') { Stop-Compilation 'Missing name' "the name of this $($keyword.Name) is empty." }
    switch ($keyword.Kind) {
        'node' { Invoke-Node $Name $Value }
        'composite' { Invoke-Configuration (Import-Composite $id) $Value "$Name" }
        'configuration' { Invoke-Configuration (Find-Definition $keyword.Name) $Value "$Name" }
        'embedded' {
            $json = '{"embedded":' + (ConvertTo-JsonString $id) + ',"properties":' + (ConvertTo-PropertyJson $Value $SourceMetadata $PSCmdlet.SessionState) + '}'
            [pscustomobject] @{ PSTypeName = 'DscBridge.Embedded'; Json = $json }
        }
        'ignored' {
            if ($keyword.Name -eq 'LocalConfigurationManager') { $Compilation.Calls.Add(@{ name = "The LocalConfigurationManager block of $($frame.Call.name)"; isMeta = $true; output = $frame.Call.output; nodes = @() }) }
            else { $Compilation.Notes.Add("The $($keyword.Name) block was left out: it only describes a MOF.") }
        }
        'resource' { Invoke-Unhooked { Add-Instance $id "[$($keyword.Name)]$Name$($frame.Qualifier)" $Value $SourceMetadata $PSCmdlet.SessionState } }
    }
}
