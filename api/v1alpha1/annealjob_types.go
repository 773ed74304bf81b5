package v1alpha1

import metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

// AnnealJobSpec is one sampling run. Only scheduling and suspend can be changed.
//
// +kubebuilder:validation:XValidation:rule="has(self.qubo) != has(self.instance)",message="set exactly one of qubo and instance"
// +kubebuilder:validation:XValidation:rule="has(self.qubo) == has(oldSelf.qubo) && has(self.solver) == has(oldSelf.solver)",message="only scheduling and suspend can be changed"
// +kubebuilder:validation:XValidation:rule="!has(self.qubo) || !has(self.solver) || (!has(self.solver.formulation) && !has(self.solver.presolve) && (!has(self.solver.method) || self.solver.method != 'Tree'))",message="formulation, presolve and the Tree method need a graph: use a SteinerProblem"
// +kubebuilder:validation:XValidation:rule="!has(self.qubo) || !has(self.solver) || !has(self.solver.gap)",message="a gap needs a graph, since a bare QUBO has no lower bound: use a SteinerProblem"
type AnnealJobSpec struct {
	// QUBO is the model to sample.
	// +optional
	// +kubebuilder:validation:XValidation:rule="self == oldSelf",message="only scheduling and suspend can be changed"
	QUBO *QUBOSource `json:"qubo,omitempty"`

	// Instance is set in place of qubo on the AnnealJobs that SteinerProblems own.
	// +optional
	// +kubebuilder:validation:XValidation:rule="self == oldSelf",message="only scheduling and suspend can be changed"
	Instance *FrozenInstance `json:"instance,omitempty"`

	// Solver chooses the method and its budget.
	// +optional
	// +kubebuilder:validation:XValidation:rule="self == oldSelf",message="only scheduling and suspend can be changed"
	Solver SolverSpec `json:"solver,omitzero"`

	// Scheduling says where and when the pods run. A change replaces the pods and keeps what they have found.
	// +optional
	Scheduling Scheduling `json:"scheduling,omitzero"`

	// Suspend stops the pods and keeps what they have found.
	// +optional
	Suspend bool `json:"suspend,omitempty"`
}

// QUBOSource is a QUBO given inline or as a file in a ConfigMap.
//
// +kubebuilder:validation:XValidation:rule="has(self.terms) != has(self.configMapRef)",message="set exactly one of terms and configMapRef"
type QUBOSource struct {
	// Terms are summed to give the energy.
	// +optional
	// +listType=atomic
	// +kubebuilder:validation:MinItems=1
	Terms []Term `json:"terms,omitempty"`

	// ConfigMapRef names a model file in any format that the command line reads, gzipped or not.
	// It is read once, when the run starts.
	// +optional
	ConfigMapRef *ConfigMapKeyRef `json:"configMapRef,omitempty"`
}

// Term adds value * x[i] * x[j] to the energy. It is linear when i equals j.
type Term struct {
	// I is the index of one variable.
	// +required
	// +kubebuilder:validation:Minimum=0
	// +kubebuilder:validation:Maximum=2147483647
	I int32 `json:"i"`

	// J is the index of the other.
	// +required
	// +kubebuilder:validation:Minimum=0
	// +kubebuilder:validation:Maximum=2147483647
	J int32 `json:"j"`

	// Value is the coefficient.
	// +required
	Value Decimal `json:"value"`
}

// FrozenInstance identifies the copy of a problem that a run works on.
type FrozenInstance struct {
	// Digest is the digest of the graph, root, terminals and depth limit.
	// +required
	// +kubebuilder:validation:MaxLength=128
	Digest string `json:"digest"`

	// ModelDigest is the digest of the QUBO that the manager derived from the instance.
	// +optional
	// +kubebuilder:validation:MaxLength=128
	ModelDigest string `json:"modelDigest,omitempty"`
}

// AnnealJobStatus is the progress and the answer.
type AnnealJobStatus struct {
	RunStatus `json:",inline"`
	Solution  `json:",inline"`

	// Sample is the best sample of spec.qubo: 0 or 1 for each variable, or -1 or 1 for an Ising
	// model. Numbered variables are in ascending order, and others in the file's.
	// +optional
	// +listType=atomic
	Sample []int32 `json:"sample,omitempty"`
}

// AnnealJob is one sampling run, of a SteinerProblem or of any QUBO.
//
// +kubebuilder:object:root=true
// +kubebuilder:subresource:status
// +kubebuilder:resource:shortName=aj,categories=steiner
// +kubebuilder:printcolumn:name="Phase",type=string,JSONPath=`.status.phase`
// +kubebuilder:printcolumn:name="Cost",type=string,JSONPath=`.status.display.cost`
// +kubebuilder:printcolumn:name="Energy",type=string,JSONPath=`.status.display.energy`
// +kubebuilder:printcolumn:name="Age",type=date,JSONPath=`.metadata.creationTimestamp`
// +kubebuilder:printcolumn:name="Message",type=string,priority=1,JSONPath=`.status.conditions[?(@.type=="Ready")].message`
type AnnealJob struct {
	metav1.TypeMeta `json:",inline"`
	// +optional
	metav1.ObjectMeta `json:"metadata,omitzero"`

	// Spec is the run.
	// +required
	Spec AnnealJobSpec `json:"spec"`

	// Status is the progress and the answer.
	// +optional
	// +kubebuilder:default={"observedGeneration":-1}
	Status AnnealJobStatus `json:"status,omitzero"`
}

// AnnealJobList is a list of AnnealJobs.
//
// +kubebuilder:object:root=true
type AnnealJobList struct {
	metav1.TypeMeta `json:",inline"`
	metav1.ListMeta `json:"metadata,omitzero"`

	Items []AnnealJob `json:"items"`
}
