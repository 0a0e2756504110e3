using module Soil

enum Light { Sun; Shade }

class Plant {
    [string] $Species
    [Nullable[uint16]] $Height
}

# A bed of plants.
[DscResource()]
class Bed {
    [DscProperty(Key)] [ValidatePattern('^\w+$')] [string] $Name
    [DscProperty()] [Light] $Light = 'Shade'
    [DscProperty()] [ValidateCount(1, 9)] [Plant[]] $Plants

    [Bed] Get() { return $this }
    [bool] Test() { return $true }
    [void] Set() { throw [NotImplementedException]::new() }
    static [Bed[]] Export([hashtable] $Filter) { return @() }
}
