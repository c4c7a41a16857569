package kubernetes

import (
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	apps "k8s.io/api/apps/v1"
	core "k8s.io/api/core/v1"
	meta "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/labels"
	"sigs.k8s.io/json"
	"sigs.k8s.io/yaml"
)

type manifests struct {
	set      apps.StatefulSet
	genesis  core.ConfigMap
	services []core.Service
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// strictly decodes as the API server does under strict field validation.
func strictly[T any](document string, into *T) error {
	raw, err := yaml.YAMLToJSONStrict([]byte(document))
	if err != nil {
		return err
	}
	faults, err := json.UnmarshalStrict(raw, into)
	return errors.Join(append(faults, err)...)
}

func decode(text string) (m manifests, err error) {
	for document := range strings.SplitSeq(text, "\n---\n") {
		var kind meta.TypeMeta
		if err := yaml.Unmarshal([]byte(document), &kind); err != nil {
			return m, err
		}
		switch name := kind.APIVersion + " " + kind.Kind; name {
		case "apps/v1 StatefulSet":
			err = strictly(document, &m.set)
		case "v1 ConfigMap":
			err = strictly(document, &m.genesis)
		case "v1 Service":
			m.services = append(m.services, core.Service{})
			err = strictly(document, &m.services[len(m.services)-1])
		default:
			err = fmt.Errorf("unexpected kind %s", name)
		}
		if err != nil {
			return m, err
		}
	}
	return m, nil
}

func source(t *testing.T) string {
	t.Helper()
	seeds, err := os.ReadFile("seeds.yaml")
	check(t, err)
	genesis, err := os.ReadFile("genesis.yaml")
	check(t, err)
	return string(seeds) + "---\n" + string(genesis)
}

func load(t *testing.T) manifests {
	t.Helper()
	m, err := decode(source(t))
	check(t, err)
	return m
}

func (m manifests) pods() []string {
	names := make([]string, *m.set.Spec.Replicas)
	for i := range names {
		names[i] = fmt.Sprintf("%s-%d", m.set.Name, i)
	}
	return names
}

func TestDecodingRefusesAMistake(t *testing.T) {
	load(t)
	for right, wrong := range map[string]string{
		"readinessProbe:": "readynessProbe:", "runAsUser:": "runasuser:", "replicas: 2": "replicas: two",
		"20Gi": "20 gigabytes", "apps/v1": "apps/v2", "replicas:": "replicas: 1\n  replicas:",
	} {
		if _, err := decode(strings.Replace(source(t), right, wrong, 1)); err == nil {
			t.Errorf("%q was accepted", wrong)
		}
	}
}

func TestEverySeedIsReachedByTheHeadlessServiceAndOneOfItsOwn(t *testing.T) {
	m := load(t)
	template := m.set.Spec.Template
	if !labels.SelectorFromSet(m.set.Spec.Selector.MatchLabels).Matches(labels.Set(template.Labels)) {
		t.Error("the StatefulSet does not select its own pods")
	}
	var public []string
	var headless bool
	for _, service := range m.services {
		selected := slices.DeleteFunc(m.pods(), func(pod string) bool {
			return !labels.SelectorFromSet(service.Spec.Selector).Matches(labels.Merge(template.Labels, labels.Set{apps.StatefulSetPodNameLabel: pod}))
		})
		switch {
		case service.Name == m.set.Spec.ServiceName:
			headless = service.Spec.ClusterIP == core.ClusterIPNone && slices.Equal(selected, m.pods())
		case len(selected) == 1:
			public = append(public, selected[0])
		default:
			t.Errorf("%s selects %v", service.Name, selected)
		}
		for _, port := range service.Spec.Ports {
			if !slices.Contains(template.Spec.Containers[0].Ports, core.ContainerPort{Name: port.TargetPort.StrVal, ContainerPort: port.Port, Protocol: port.Protocol}) {
				t.Errorf("%s: the container has no port %s", service.Name, &port.TargetPort)
			}
		}
	}
	if !headless || !slices.Equal(public, m.pods()) {
		t.Errorf("headless service for all: %v; public services for %v", headless, public)
	}
}

func TestASeedRunsAsTheImagesUserWithNoPrivilege(t *testing.T) {
	pod := load(t).set.Spec.Template.Spec
	dockerfile, err := os.ReadFile("../compose/Dockerfile")
	check(t, err)
	user, container := pod.SecurityContext, pod.Containers[0].SecurityContext
	if !*user.RunAsNonRoot || !strings.Contains(string(dockerfile), fmt.Sprintf("\nUSER %d:%d\n", *user.RunAsUser, *user.FSGroup)) {
		t.Errorf("the pod runs as %v", user)
	}
	if *container.AllowPrivilegeEscalation || !*container.ReadOnlyRootFilesystem || !slices.Contains(container.Capabilities.Drop, "ALL") {
		t.Errorf("the container runs with %v", container)
	}
}
