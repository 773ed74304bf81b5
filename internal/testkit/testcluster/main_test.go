package testcluster_test

import (
	"bytes"
	"context"
	"fmt"
	"os"
	"os/signal"
	"runtime"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"k8s.io/client-go/tools/clientcmd"

	"github.com/steiner-operator/steiner/internal/testkit/testcluster"
)

// The test binary doubles as the image, so that pods can misbehave to order.
func TestMain(m *testing.M) {
	if len(os.Args) > 1 && !strings.HasPrefix(os.Args[1], "-") {
		if err := act(os.Args[1], os.Args[2:]); err != nil {
			fmt.Println(err)
			os.Exit(1)
		}
		return
	}
	m.Run()
}

func act(role string, args []string) error {
	switch role {
	case "print":
		fmt.Println(strings.Join(append(args, os.Environ()...), "\n"))
	case "exit":
		code, err := strconv.Atoi(args[0])
		if err != nil {
			return err
		}
		fmt.Println("last words")
		os.Exit(code)
	case "serve", "ignore":
		signals := make(chan os.Signal, 1)
		signal.Notify(signals, syscall.SIGTERM)
		fmt.Println("listening")
		<-signals
		fmt.Println("terminated")
		if role == "ignore" {
			time.Sleep(time.Hour)
		}
	case "allocate":
		ballast := bytes.Repeat([]byte{1}, 256<<20)
		time.Sleep(time.Hour)
		runtime.KeepAlive(ballast)
	case "token":
		config, err := clientcmd.BuildConfigFromFlags("", os.Getenv("KUBECONFIG"))
		if err != nil {
			return err
		}
		fmt.Print(config.BearerToken)
	case "own":
		cluster, err := startBare(context.Background())
		if err != nil {
			return err
		}
		fmt.Println(cluster.Dir)
		time.Sleep(time.Hour)
	default:
		return fmt.Errorf("unknown role %q", role)
	}
	return nil
}

// startBare starts a cluster with the CRDs and no manager.
func startBare(ctx context.Context) (*testcluster.Cluster, error) {
	self, err := os.Executable()
	if err != nil {
		return nil, err
	}
	return testcluster.Start(ctx, testcluster.Options{Kustomization: "config/crd", Steiner: self})
}
