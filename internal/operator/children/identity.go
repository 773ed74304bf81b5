package children

import (
	corev1 "k8s.io/api/core/v1"
	rbacv1 "k8s.io/api/rbac/v1"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"github.com/steiner-operator/steiner/internal/operator/run"
)

// NewIdentity returns a ServiceAccount, and a Role and binding that let it read
// the run's input, write the run's reports and journal, and do nothing else.
func NewIdentity(task run.Task, inputParts int) []client.Object {
	var inputs []string
	for part := range inputParts {
		inputs = append(inputs, task.ID.Input(part))
	}
	reports := task.Reports()
	if task.UsesQPU() {
		inputs, reports = append(inputs, task.ID.Handoff()), append(reports, task.ID.Journal())
	}
	rule := func(names []string, verbs ...string) rbacv1.PolicyRule {
		return rbacv1.PolicyRule{APIGroups: []string{corev1.GroupName}, Resources: []string{"configmaps"}, ResourceNames: names, Verbs: verbs}
	}
	meta := metav1.ObjectMeta{Name: task.ID.Identity(), Namespace: task.Namespace}
	return []client.Object{
		&corev1.ServiceAccount{ObjectMeta: meta},
		&rbacv1.Role{ObjectMeta: meta, Rules: []rbacv1.PolicyRule{rule(inputs, "get"), rule(reports, "get", "update")}},
		&rbacv1.RoleBinding{
			ObjectMeta: meta,
			RoleRef:    rbacv1.RoleRef{APIGroup: rbacv1.GroupName, Kind: "Role", Name: meta.Name},
			Subjects:   []rbacv1.Subject{{Kind: rbacv1.ServiceAccountKind, Name: meta.Name, Namespace: meta.Namespace}},
		},
	}
}
