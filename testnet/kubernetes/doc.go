// Package kubernetes holds the manifests of two seed nodes, and the tests that
// check them without a cluster.
package kubernetes
