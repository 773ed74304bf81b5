#!/usr/bin/env bash
# Prints the path of each named program, building it first if it is not cached.
#
# Each program is pinned by a module under hack/. The cache lies outside the
# checkout and is keyed by that module's contents, so clones share what they can
# and a changed version is never mistaken for the old one.
#
# The program "released" is steiner at the released commit, with its config/
# beside it. The exit code is 3 if git does not have that commit.
set -euo pipefail

hack=$(cd "$(dirname "$0")" && pwd)
cache=${STEINER_TOOL_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/steiner-operator}

release=ab92620

# The programs run here, whatever the caller is cross-compiling for.
unset GOOS GOARCH
export CGO_ENABLED=0 GOWORK=off

# Without these, Kubernetes programs call themselves v0.0.0.
kubernetes_ldflags() {
	local version major minor package
	version=$(awk '$1 == "k8s.io/kubernetes" { print $2 }' "$hack/kubernetes/go.mod")
	IFS=. read -r major minor _ <<<"${version#v}"
	for package in k8s.io/component-base/version k8s.io/client-go/pkg/version; do
		printf ' -X %s' "$package.gitVersion=$version" "$package.gitMajor=$major" "$package.gitMinor=$minor"
	done
}

digest() {
	if command -v sha256sum >/dev/null; then sha256sum; else shasum -a 256; fi | cut -c1-16
}

# The body is a subshell, so that the lock and the trap end with it.
provide() (
	program=$1 module=$1 ldflags='-s -w'
	case $program in
	controller-gen) package=sigs.k8s.io/controller-tools/cmd/controller-gen ;;
	golangci-lint) package=github.com/golangci/golangci-lint/v2/cmd/golangci-lint ;;
	helm) package=helm.sh/helm/v4/cmd/helm ;;
	kueue) package=sigs.k8s.io/kueue/cmd/kueue ;;
	image | localcluster) package=. ;;
	containerd | containerd-shim-runc-v2 | ctr)
		module=containerd package=github.com/containerd/containerd/v2/cmd/$program
		;;
	released) package=. ;;
	etcd) module=kubernetes package=go.etcd.io/etcd/server/v3 ;;
	kubectl | kubelet | kube-apiserver | kube-controller-manager | kube-scheduler)
		module=kubernetes package=k8s.io/kubernetes/cmd/$program
		ldflags+=$(kubernetes_ldflags)
		;;
	*)
		echo "$0: no module under hack/ provides \"$program\"" >&2
		exit 2
		;;
	esac

	if [[ $program == released ]]; then
		cd "$hack/.."
		origin="commit $release"
		if ! commit=$(git rev-parse --quiet --verify "$release^{commit}"); then
			echo "$0: the released commit $release is not in this repository's history" >&2
			exit 3
		fi
		key=$({ go env GOVERSION GOOS GOARCH && echo "$commit"; } | digest)
	else
		cd "$hack/$module"
		origin=hack/$module
		key=$({
			go env GOVERSION GOOS GOARCH
			find . -type f \( -name go.mod -o -name '*.go' \) ! -name '*_test.go' | LC_ALL=C sort | xargs cat
		} | digest)
	fi
	path=$cache/$module-$key/$program
	mkdir -p "${path%/*}"

	# The rename below keeps concurrent builds safe; the lock only saves work.
	if [[ ! -x $path ]] && command -v flock >/dev/null; then
		exec 9>"$path.lock"
		flock 9
	fi
	if [[ ! -x $path ]]; then
		echo "Building $program from $origin (once; it is then cached)" >&2
		scratch=$(mktemp -d "$path.XXXXXX")
		trap 'rm -rf "$scratch"' EXIT
		if [[ $program == released ]]; then
			git archive "$release" | tar -xf - -C "$scratch"
			cd "$scratch"
			cp -R config "${path%/*}"
		fi
		go build -buildvcs=false -ldflags "$ldflags" -o "$scratch/$program" "$package" >&2
		mv "$scratch/$program" "$path"
	fi
	echo "$path"
)

if (($# == 0)); then
	echo "usage: $0 PROGRAM..." >&2
	exit 2
fi
for program; do
	provide "$program"
done
