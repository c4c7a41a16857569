# Replace this file with your network's genesis:
#   kubectl create configmap repute-genesis --from-file=genesis.json --dry-run=client -o yaml > genesis.yaml
apiVersion: v1
kind: ConfigMap
metadata:
  name: repute-genesis
data:
  genesis.json: ""
