# Reruns a pipeline every Monday at 3:00. Set the image, and the claim that holds the pipeline, its data and its outputs.
apiVersion: batch/v1
kind: CronJob
metadata:
  name: downscale
spec:
  schedule: "0 3 * * 1"
  concurrencyPolicy: Forbid
  jobTemplate:
    spec:
      # A pod that was killed resumes. A failed country or a wrong input would only fail again.
      backoffLimit: 2
      podFailurePolicy:
        rules:
          - action: FailJob
            onExitCodes: {operator: In, values: [1, 2]}
      template:
        spec:
          restartPolicy: Never
          automountServiceAccountToken: false
          securityContext: {runAsNonRoot: true, runAsUser: 1654, runAsGroup: 1654, fsGroup: 1654}
          containers:
            - name: downscale
              image: downscale:0.1.0
              args: [run, /data/global.yaml, --out, /data/out/global]
              resources:
                requests: {cpu: "2", memory: 4Gi}
                limits: {cpu: "2", memory: 4Gi}
              securityContext:
                allowPrivilegeEscalation: false
                readOnlyRootFilesystem: true
                capabilities: {drop: [ALL]}
              volumeMounts:
                - {name: data, mountPath: /data}
                - {name: tmp, mountPath: /tmp}
          volumes:
            - name: data
              persistentVolumeClaim: {claimName: downscale-data}
            - name: tmp
              emptyDir: {}
