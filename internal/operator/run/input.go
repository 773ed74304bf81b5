package run

import (
	"context"
	"fmt"
	"slices"
	"strconv"

	corev1 "k8s.io/api/core/v1"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

	"github.com/steiner-operator/steiner/internal/limits"
)

// Keys of an input's ConfigMaps.
const (
	keyVersion = "version"
	keyParts   = "parts"
	keyPayload = "payload"
)

// Getter reads a ConfigMap of the run's namespace from the API server.
type Getter func(ctx context.Context, name string) (*corev1.ConfigMap, error)

// CheckInputSize returns an error if a frozen input is too large to store.
func CheckInputSize(frozen []byte) error {
	if most := limits.MaxInputParts * limits.MaxPayloadBytes; len(frozen) > most {
		return fmt.Errorf("the input packs into %d bytes, and a cluster run can store %d: use the command line", len(frozen), most)
	}
	return nil
}

// InputMemory estimates the bytes that a frozen input takes once it is opened, without opening it.
func InputMemory(kind Kind, frozen []byte) int {
	// Varints of a byte or two become words.
	const growth = 8
	if kind == KindInstance {
		return growth * int(unpackedInstanceSize(frozen))
	}
	return growth * len(frozen)
}

// InputConfigMaps spreads a frozen input over immutable ConfigMaps. Part 0 comes
// last: when they are created in order, its presence means that all are there.
func InputConfigMaps(id ID, frozen []byte) []*corev1.ConfigMap {
	chunks := slices.Collect(slices.Chunk(frozen, limits.MaxPayloadBytes))
	parts := make([]*corev1.ConfigMap, 0, len(chunks))
	for part, chunk := range slices.Backward(chunks) {
		parts = append(parts, &corev1.ConfigMap{
			ObjectMeta: metav1.ObjectMeta{Name: id.Input(part)},
			Immutable:  new(true),
			Data:       map[string]string{keyVersion: strconv.Itoa(formatVersion), keyParts: strconv.Itoa(len(chunks))},
			BinaryData: map[string][]byte{keyPayload: chunk},
		})
	}
	return parts
}

// ReadInput joins the parts of a frozen input, and says how many there were.
func ReadInput(ctx context.Context, get Getter, id ID) (frozen []byte, parts int, err error) {
	for part := 0; part == 0 || part < parts; part++ {
		stored, err := get(ctx, id.Input(part))
		if err != nil {
			return nil, 0, fmt.Errorf("reading the input: %w", err)
		}
		// What is not a number reads as zero, which both checks refuse.
		version, _ := strconv.Atoi(stored.Data[keyVersion])
		if err := checkVersion("input", version); err != nil {
			return nil, 0, err
		}
		parts, _ = strconv.Atoi(stored.Data[keyParts])
		if parts < 1 || parts > limits.MaxInputParts {
			return nil, 0, fmt.Errorf("%w input: it claims %.20q parts", ErrUnusable, stored.Data[keyParts])
		}
		frozen = append(frozen, stored.BinaryData[keyPayload]...)
	}
	return frozen, parts, nil
}
