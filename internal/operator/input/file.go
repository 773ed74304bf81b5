package input

import (
	"context"

	apierrors "k8s.io/apimachinery/pkg/api/errors"

	"github.com/steiner-operator/steiner/api/v1alpha1"
	"github.com/steiner-operator/steiner/internal/operator/kube"
	"github.com/steiner-operator/steiner/internal/operator/manifest"
	"github.com/steiner-operator/steiner/internal/operator/run"
	"github.com/steiner-operator/steiner/internal/operator/throttle"
	"github.com/steiner-operator/steiner/internal/operator/verdict"
)

// File is a value of a user's ConfigMap.
type File struct {
	name string
	data []byte
	// Version is the ConfigMap's resourceVersion.
	Version string
}

// ReadFile reads the value that a spec refers to, which may unpack to most bytes. It
// asks the throttle for a large one. Where the user is at fault, the error is a verdict.
func ReadFile(ctx context.Context, api kube.Client, namespace string, ref *v1alpha1.ConfigMapKeyRef, most int64) (File, error) {
	source, err := api.ConfigMaps(namespace)(ctx, ref.Name)
	if apierrors.IsNotFound(err) {
		return File{}, verdict.Pending(v1alpha1.ReasonConfigMapNotFound, "ConfigMap %q does not exist; the run starts when it does", ref.Name)
	}
	if err != nil {
		return File{}, err
	}
	name, data, err := manifest.Value(source, ref.Key)
	if err != nil {
		return File{}, verdict.Pending(v1alpha1.ReasonKeyNotFound, "%v", err)
	}
	size := run.UnpackedSize(data, most)
	if size > most {
		return File{Version: source.ResourceVersion}, verdict.Failed(v1alpha1.ReasonInvalidInput, "%s unpacks to more than %d bytes, which is the limit in a cluster", name, most)
	}
	if err := throttle.Admit(ctx, size); err != nil {
		return File{}, err
	}
	// An empty value must not read as no file at all.
	return File{name: name, data: append([]byte{}, data...), Version: source.ResourceVersion}, nil
}
