# Answers `decrypt`: gives the text of each password of a MOF, or null for one that the certificate does not open.
using namespace System.Security.Cryptography
using namespace System.Security.Cryptography.X509Certificates

param([Text.Json.JsonElement] $Request)

$given = ConvertTo-Dictionary $Request

function Open-Certificate {
    if ($given.thumbprint) {
        foreach ($location in $IsWindows ? 'LocalMachine', 'CurrentUser' : 'CurrentUser') {
            $store = [X509Store]::new('My', [StoreLocation] $location, 'ReadOnly')
            $store.Certificates.Find('FindByThumbprint', $given.thumbprint, $false)
        }
        return
    }
    $bytes = [Convert]::FromBase64String($given.content)
    $text = [Text.Encoding]::ASCII.GetString($bytes)
    if ($text -match 'BEGIN ENCRYPTED PRIVATE KEY') { return [X509Certificate2]::CreateFromEncryptedPem($text.ToCharArray(), $text.ToCharArray(), $given.password.ToCharArray()) }
    if ($text -match 'BEGIN [A-Z ]*PRIVATE KEY') { return [X509Certificate2]::CreateFromPem($text.ToCharArray(), $text.ToCharArray()) }
    # The key is not to reach the disk, which macOS cannot promise.
    [X509Certificate2]::new($bytes, $given.password, [X509KeyStorageFlags] ($IsMacOS ? 'DefaultKeySet' : 'EphemeralKeySet'))
}

function Unprotect-Password([string] $Text, [X509Certificate2] $Certificate) {
    $bytes = [Convert]::FromBase64String(($Text -replace '-----[A-Z ]+-----'))
    if ($Text -notmatch 'BEGIN CMS') {
        # Windows PowerShell 4 used the key itself, with the bytes in reverse.
        [Array]::Reverse($bytes)
        return [Text.Encoding]::Unicode.GetString([RSACertificateExtensions]::GetRSAPrivateKey($Certificate).Decrypt($bytes, [RSAEncryptionPadding]::Pkcs1))
    }
    $message = [Pkcs.EnvelopedCms]::new()
    $message.Decode($bytes)
    $message.Decrypt([X509Certificate2Collection]::new($Certificate))
    [Text.Encoding]::UTF8.GetString($message.ContentInfo.Content)
}

try { $certificate = @(Open-Certificate)[0] } catch { throw $_.Exception.GetBaseException().Message }
if (-not $certificate) { throw 'No personal store of this machine or this user has it.' }
if (-not $certificate.HasPrivateKey) { throw 'It has no private key. Give a PFX file, or a PEM file that holds the certificate and its key.' }
$passwords = foreach ($text in $given.texts) { try { ConvertTo-JsonString (Unprotect-Password $text $certificate) } catch { 'null' } }
'[' + ($passwords -join ',') + ']'
