package livewire

import (
	"crypto/aes"
	"crypto/cipher"
	"crypto/hkdf"
	"crypto/rand"
	"crypto/sha256"
	"encoding/base64"
	"encoding/binary"
	"slices"
	"time"

	"github.com/wirelet/wirelet/internal/engine"
)

// Sealed data is base64url of a version byte, a salt, and then under AES-256-GCM:
// when it expires (8 bytes of Unix seconds), how many credentials its owner has
// (2 bytes), those, and the data. The key is derived from the secret, the salt
// and the purpose, so each is used once however much is sealed.
const (
	sealVersion   = 1
	sealSaltBytes = 18
	sealHeadBytes = 10
)

var sealLife = map[engine.Purpose]time.Duration{
	engine.SealKept: 7 * 24 * time.Hour, engine.SealCookie: time.Minute, engine.SealFlash: 5 * time.Minute,
	engine.SealForm: 7 * 24 * time.Hour,
}

// A sealer holds the secrets. The first seals, and any opens.
type sealer [][]byte

func newSealer(secret []byte, old [][]byte) sealer {
	if secret == nil {
		secret = []byte(rand.Text() + rand.Text())
	}
	return append(sealer{secret}, old...)
}

func cipherFor(secret, salt []byte, purpose engine.Purpose) (aead cipher.AEAD, nonce []byte) {
	// None of these can fail with sizes that are constants.
	key, _ := hkdf.Key(sha256.New, secret, salt, "wirelet seal "+string([]byte{sealVersion, byte(purpose)}), 32)
	block, _ := aes.NewCipher(key)
	aead, _ = cipher.NewGCM(block)
	return aead, make([]byte, aead.NonceSize())
}

func (s sealer) seal(purpose engine.Purpose, owner credentials, data []byte) string {
	plain := binary.BigEndian.AppendUint64(nil, uint64(time.Now().Add(sealLife[purpose]).Unix()))
	plain = binary.BigEndian.AppendUint16(plain, uint16(len(owner)))
	for _, d := range owner {
		plain = append(plain, d[:]...)
	}
	sealed := make([]byte, 1+sealSaltBytes)
	sealed[0] = sealVersion
	_, _ = rand.Read(sealed[1:]) // it never fails
	aead, nonce := cipherFor(s[0], sealed[1:], purpose)
	return base64.RawURLEncoding.EncodeToString(aead.Seal(sealed, nonce, append(plain, data...), nil))
}

// open returns what was sealed for the purpose, if it is still good and the bearer is its owner.
func (s sealer) open(purpose engine.Purpose, bearer credentials, text string) ([]byte, bool) {
	sealed, err := base64.RawURLEncoding.DecodeString(text)
	if err != nil || len(sealed) <= sealSaltBytes || sealed[0] != sealVersion {
		return nil, false
	}
	for _, secret := range s {
		aead, nonce := cipherFor(secret, sealed[1:1+sealSaltBytes], purpose)
		plain, err := aead.Open(nil, nonce, sealed[1+sealSaltBytes:], nil)
		if err != nil {
			continue
		}
		expires := time.Unix(int64(binary.BigEndian.Uint64(plain)), 0)
		end := sealHeadBytes + digestBytes*int(binary.BigEndian.Uint16(plain[8:]))
		var owner credentials
		for d := range slices.Chunk(plain[sealHeadBytes:end], digestBytes) {
			owner = append(owner, [digestBytes]byte(d))
		}
		if time.Now().Before(expires) && bearer.include(owner) {
			return plain[end:], true
		}
	}
	return nil, false
}

// signatureKey derives the key of listeners' signatures. With no secret it is the same in every process, as a signature must be.
func signatureKey(secret []byte) []byte {
	key, _ := hkdf.Key(sha256.New, secret, nil, "wirelet signature", 32) // it cannot fail with this size
	return key
}
