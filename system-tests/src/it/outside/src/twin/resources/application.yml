spring:
  application.name: twin
  main.web-application-type: servlet
  reactor.context-propagation: auto
  messages.basename: errors
  web.error: { include-message: always, include-exception: true }
server:
  port: 0
  address: 127.0.0.1
  error: { include-message: always, include-exception: true }
logging:
  file.name: target/twin.log
  structured.format.file: logstash
management:
  endpoints.web.exposure.include: health,metrics,prometheus
  metrics.tags.region: eu
  observations.annotations.enabled: true
  opentelemetry:
    resource-attributes.team: shop
    tracing.export.otlp.endpoint: ${collector}/v1/traces
  otlp:
    tracing.endpoint: ${collector}/v1/traces
    metrics.export: { url: "${collector}/v1/metrics", step: 1s }
  tracing:
    sampling.probability: 1.0
    baggage: { remote-fields: shop, correlation.fields: shop }
plinth.telemetry.metrics.interval: 1s
plinth.telemetry.otlp: { endpoint: "${collector}", protocol: http/protobuf }
