package controllers

import (
	"context"

	apierrors "k8s.io/apimachinery/pkg/api/errors"

	"github.com/steiner-operator/steiner/api/v1alpha1"
	"github.com/steiner-operator/steiner/internal/operator/manifest"
	"github.com/steiner-operator/steiner/internal/operator/run"
)

// file is a value of a user's ConfigMap.
type file struct {
	name string
	data []byte
	// version is the ConfigMap's resourceVersion.
	version string
}

// readFile reads the value that a spec refers to, which may unpack to most bytes. It
// takes the lane for a large one. Where the user is at fault, the error is a verdict.
func (c cluster) readFile(ctx context.Context, namespace string, ref *v1alpha1.ConfigMapKeyRef, most int64) (file, error) {
	source, err := c.configMaps(namespace)(ctx, ref.Name)
	if apierrors.IsNotFound(err) {
		return file{}, pending(v1alpha1.ReasonConfigMapNotFound, "ConfigMap %q does not exist; the run starts when it does", ref.Name)
	}
	if err != nil {
		return file{}, err
	}
	name, data, err := manifest.Value(source, ref.Key)
	if err != nil {
		return file{}, pending(v1alpha1.ReasonKeyNotFound, "%v", err)
	}
	size := run.UnpackedSize(data, most)
	if size > most {
		return file{version: source.ResourceVersion}, failed(v1alpha1.ReasonInvalidInput, "%s unpacks to more than %d bytes, which is the limit in a cluster", name, most)
	}
	if err := enterLaneFor(ctx, size); err != nil {
		return file{}, err
	}
	// An empty value must not read as no file at all.
	return file{name: name, data: append([]byte{}, data...), version: source.ResourceVersion}, nil
}
