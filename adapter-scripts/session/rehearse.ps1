# Makes an instance of a class of our own, and gives its JSON.
#
# A process compiles this code, and PowerShell's for classes, on first use, which takes longer than a quick call does.
# So the main thread runs it while the first worker is still setting itself up, and that one then finds it compiled.

. "$PSScriptRoot/../values/in.ps1"
. "$PSScriptRoot/../values/out.ps1"

enum RehearsalKind { Plain }

class Rehearsal {
    [DscProperty(Key)] [string] $Text
    [DscProperty()] [RehearsalKind] $Kind
    [DscProperty()] [int] $Number
    [DscProperty()] [string[]] $List

    [Rehearsal] Get() { return $this }
}

$members = [Text.Json.JsonDocument]::Parse('{"Text":"a","Kind":"Plain","Number":1,"List":["b"]}').RootElement
ConvertTo-JsonItem (, (New-Instance ([Rehearsal]) $members).Get())
