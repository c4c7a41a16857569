# Two Repute seed nodes. NOT RUN ON A CLUSTER: the tests decode these manifests
# with Kubernetes' own types, and run the container's command outside one.
# Set the image and SEED_DOMAIN, and fill genesis.yaml; see docs/installing.md.
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: repute-seed
spec:
  serviceName: repute-seed
  replicas: 2
  # Each seed looks for the other, so neither must wait for the other to be ready.
  podManagementPolicy: Parallel
  # The volumes hold the keys.
  persistentVolumeClaimRetentionPolicy: {whenDeleted: Retain, whenScaled: Retain}
  selector:
    matchLabels: {app.kubernetes.io/name: repute-seed}
  template:
    metadata:
      labels: {app.kubernetes.io/name: repute-seed}
    spec:
      automountServiceAccountToken: false
      # The links would be REPUTE_* variables, which are the node's settings.
      enableServiceLinks: false
      # A node needs a moment to give up presence, or it may be penalized.
      terminationGracePeriodSeconds: 60
      securityContext:
        runAsNonRoot: true
        runAsUser: 65532
        runAsGroup: 65532
        fsGroup: 65532
        # Otherwise every start would open the key files to the group.
        fsGroupChangePolicy: OnRootMismatch
        seccompProfile: {type: RuntimeDefault}
      containers:
        - name: repute
          # What `make image` builds.
          image: repute:local
          args:
            - run
            - --network=/etc/repute/genesis.json
            - --bootstrap=repute-seed-0.repute-seed:6000
            - --bootstrap=repute-seed-1.repute-seed:6000
            - --announce=/dns/$(POD_NAME).$(SEED_DOMAIN)/tcp/6000
            - --announce=/dns/$(POD_NAME).$(SEED_DOMAIN)/udp/6000/quic-v1
            - --reachability=public
            - --relay-service
            - --log-format=json
          env:
            - {name: SEED_DOMAIN, value: example.org}
            - {name: REPUTE_DATA, value: /data/node}
            - name: POD_NAME
              valueFrom:
                fieldRef: {fieldPath: metadata.name}
          ports:
            - {name: peers-tcp, containerPort: 6000, protocol: TCP}
            - {name: peers-quic, containerPort: 6000, protocol: UDP}
          # The probes run inside, so that the owner's API can stay on loopback.
          startupProbe:
            exec: {command: [repute, health, --live]}
            periodSeconds: 10
            timeoutSeconds: 15
            failureThreshold: 60
          livenessProbe:
            exec: {command: [repute, health, --live]}
            periodSeconds: 30
            timeoutSeconds: 15
            failureThreshold: 4
          readinessProbe:
            exec: {command: [repute, health]}
            periodSeconds: 15
            timeoutSeconds: 15
          resources:
            requests: {cpu: 500m, memory: 512Mi}
            limits: {memory: 4Gi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: data, mountPath: /data}
            - {name: genesis, mountPath: /etc/repute, readOnly: true}
      volumes:
        - name: genesis
          configMap: {name: repute-genesis}
  volumeClaimTemplates:
    - metadata:
        name: data
      spec:
        accessModes: [ReadWriteOnce]
        resources:
          requests: {storage: 20Gi}
---
# Gives the pods the names by which they find each other.
apiVersion: v1
kind: Service
metadata:
  name: repute-seed
spec:
  clusterIP: None
  publishNotReadyAddresses: true
  selector: {app.kubernetes.io/name: repute-seed}
  ports:
    - {name: peers-tcp, port: 6000, targetPort: peers-tcp, protocol: TCP}
    - {name: peers-quic, port: 6000, targetPort: peers-quic, protocol: UDP}
---
# An address names one peer, so each seed has its own: repute-seed-0.SEED_DOMAIN.
apiVersion: v1
kind: Service
metadata:
  name: repute-seed-0-public
spec:
  type: LoadBalancer
  # A node limits peers by their address, so it must see the real one.
  externalTrafficPolicy: Local
  selector: {statefulset.kubernetes.io/pod-name: repute-seed-0}
  ports:
    - {name: peers-tcp, port: 6000, targetPort: peers-tcp, protocol: TCP}
    - {name: peers-quic, port: 6000, targetPort: peers-quic, protocol: UDP}
---
# An address names one peer, so each seed has its own: repute-seed-1.SEED_DOMAIN.
apiVersion: v1
kind: Service
metadata:
  name: repute-seed-1-public
spec:
  type: LoadBalancer
  # A node limits peers by their address, so it must see the real one.
  externalTrafficPolicy: Local
  selector: {statefulset.kubernetes.io/pod-name: repute-seed-1}
  ports:
    - {name: peers-tcp, port: 6000, targetPort: peers-tcp, protocol: TCP}
    - {name: peers-quic, port: 6000, targetPort: peers-quic, protocol: UDP}
