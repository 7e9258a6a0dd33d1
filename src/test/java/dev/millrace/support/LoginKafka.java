package dev.millrace.support;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.net.httpserver.HttpServer;
import dev.millrace.internal.io.broker.EmbeddedKafka;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.admin.ScramCredentialInfo;
import org.apache.kafka.clients.admin.ScramMechanism;
import org.apache.kafka.clients.admin.UserScramCredentialUpsertion;
import org.jose4j.jwk.JsonWebKeySet;
import org.jose4j.jwk.RsaJsonWebKey;
import org.jose4j.jwk.RsaJwkGenerator;
import org.jose4j.jws.JsonWebSignature;
import org.jose4j.jwt.JwtClaims;
import org.jose4j.lang.JoseException;

/** A broker that takes OAUTHBEARER and SCRAM, with a mock of the server that hands out signed tokens. The tests use a plain listener. */
public final class LoginKafka implements AutoCloseable {
    private static final String SECURITY = "org.apache.kafka.common.security.";
    private static final String OAUTH = SECURITY + "oauthbearer.OAuthBearerLoginModule required";
    private static final String SCRAM = SECURITY + "scram.ScramLoginModule required";
    private static final String ALLOWED_URLS = "org.apache.kafka.sasl.oauthbearer.allowed.urls";

    private final int port = Shell.freePort();
    private final HttpServer tokens = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    private final EmbeddedKafka broker;

    public LoginKafka(Path folder) throws IOException, JoseException {
        RsaJsonWebKey key = RsaJwkGenerator.generateJwk(2048);
        key.setKeyId("test");
        byte[] answer = ("{\"access_token\":\"" + tokenSignedWith(key) + "\"}").getBytes(UTF_8);
        tokens.createContext("/token", exchange -> {
            exchange.sendResponseHeaders(200, answer.length);
            exchange.getResponseBody().write(answer);
            exchange.close();
        });
        tokens.start();
        String keys = "file:" + Files.writeString(folder.resolve("keys.json"), new JsonWebKeySet(key).toJson());
        System.setProperty(ALLOWED_URLS, keys);
        String listener = "listener.name.sasl_plaintext.";
        broker = EmbeddedKafka.start(
                0,
                folder.resolve("broker"),
                Map.of(
                        "listeners",
                        "SASL_PLAINTEXT://127.0.0.1:" + port,
                        "listener.security.protocol.map",
                        "PLAINTEXT:PLAINTEXT,CONTROLLER:PLAINTEXT,SASL_PLAINTEXT:SASL_PLAINTEXT",
                        "sasl.enabled.mechanisms",
                        "OAUTHBEARER,SCRAM-SHA-512",
                        "sasl.oauthbearer.jwks.endpoint.url",
                        keys,
                        "sasl.oauthbearer.expected.audience",
                        "kafka",
                        listener + "oauthbearer.sasl.jaas.config",
                        OAUTH + ";",
                        listener + "oauthbearer.sasl.server.callback.handler.class",
                        SECURITY + "oauthbearer.OAuthBearerValidatorCallbackHandler",
                        listener + "scram-sha-512.sasl.jaas.config",
                        SCRAM + ";"));
        var user = new UserScramCredentialUpsertion(
                "scorer", new ScramCredentialInfo(ScramMechanism.SCRAM_SHA_512, 4096), "test-only");
        Kafka.admin(
                plainServers(),
                admin -> admin.alterUserScramCredentials(List.of(user)).all());
    }

    private static String tokenSignedWith(RsaJsonWebKey key) throws JoseException {
        JwtClaims claims = new JwtClaims();
        claims.setSubject("scorer");
        claims.setAudience("kafka");
        claims.setIssuedAtToNow();
        claims.setExpirationTimeMinutesInTheFuture(60);
        JsonWebSignature token = new JsonWebSignature();
        token.setPayload(claims.toJson());
        token.setKey(key.getPrivateKey());
        token.setKeyIdHeaderValue(key.getKeyId());
        token.setAlgorithmHeaderValue("RS256");
        return token.getCompactSerialization();
    }

    public String plainServers() {
        return broker.bootstrapServers();
    }

    public String servers() {
        return "127.0.0.1:" + port;
    }

    private String tokenUrl() {
        return "http://127.0.0.1:" + tokens.getAddress().getPort() + "/token";
    }

    /** For each process that logs in. */
    public Map<String, String> environment() {
        return Map.of("MILLRACE_OPTS", "-XX:TieredStopAtLevel=1 -D" + ALLOWED_URLS + "=" + tokenUrl());
    }

    /** For a job file. */
    public String settings(String mechanism) {
        String login = mechanism.equals("OAUTHBEARER")
                ? OAUTH + " clientId=\"scorer\" clientSecret=\"test-only\";\n  sasl.oauthbearer.token.endpoint.url: "
                        + tokenUrl() + "\n  sasl.login.callback.handler.class: " + SECURITY
                        + "oauthbearer.OAuthBearerLoginCallbackHandler"
                : SCRAM + " username=\"scorer\" password=\"test-only\";";
        return "kafka:\n  security.protocol: SASL_PLAINTEXT\n  sasl.mechanism: " + mechanism + "\n  sasl.jaas.config: "
                + login + "\n";
    }

    @Override
    public void close() {
        broker.close();
        tokens.stop(0);
        System.clearProperty(ALLOWED_URLS);
    }
}
