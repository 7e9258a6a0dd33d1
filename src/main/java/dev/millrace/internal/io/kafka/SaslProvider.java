package dev.millrace.internal.io.kafka;

import java.security.Provider;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import javax.security.auth.callback.CallbackHandler;
import javax.security.sasl.SaslClient;
import javax.security.sasl.SaslClientFactory;
import javax.security.sasl.SaslException;
import org.apache.kafka.common.config.SaslConfigs;
import org.apache.kafka.common.config.SecurityConfig;
import org.apache.kafka.common.security.auth.AuthenticateCallbackHandler;
import org.apache.kafka.common.security.auth.SecurityProviderCreator;
import org.apache.kafka.common.security.oauthbearer.internals.OAuthBearerSaslClient.OAuthBearerSaslClientFactory;
import org.apache.kafka.common.security.scram.internals.ScramSaslClient.ScramSaslClientFactory;
import org.jspecify.annotations.Nullable;

/**
 * Lets each job on a session cluster log in with its own copy of Kafka's classes.
 *
 * <p>Kafka registers its SASL mechanisms with the JVM once, so they stay those of the first job, and reject every later job's classes.
 * This provider stands before Kafka's, and takes the mechanism from the class loader of whoever is logging in. It outlives the job that
 * installed it, so once it is created it must load no class of that job.
 */
public final class SaslProvider implements SecurityProviderCreator {
    private static final Map<String, String> FACTORIES = Map.of(
            "OAUTHBEARER", OAuthBearerSaslClientFactory.class.getName(),
            "SCRAM-SHA-256", ScramSaslClientFactory.class.getName(),
            "SCRAM-SHA-512", ScramSaslClientFactory.class.getName());

    /** Has a client with these settings install the provider, in whichever process it runs. The user's own providers stay in front. */
    static void addTo(Properties client) {
        if (FACTORIES.containsKey(
                client.getProperty(SaslConfigs.SASL_MECHANISM, "").strip())) {
            String own = client.getProperty(SecurityConfig.SECURITY_PROVIDERS_CONFIG, "");
            client.setProperty(
                    SecurityConfig.SECURITY_PROVIDERS_CONFIG,
                    (own.isBlank() ? "" : own + ",") + SaslProvider.class.getName());
        }
    }

    @Override
    public Provider getProvider() {
        return new Mechanisms();
    }

    /** The JVM ignores a second provider of the same name. */
    private static final class Mechanisms extends Provider {
        Mechanisms() {
            super(
                    "Millrace for " + SaslConfigs.class.getName(),
                    "1",
                    "Kafka's SASL clients, from the caller's class loader");
            FACTORIES.forEach((mechanism, factory) -> {
                var clients = new CallersFactory(mechanism, factory, AuthenticateCallbackHandler.class.getName());
                putService(new Service(this, "SaslClientFactory", mechanism, factory, List.of(), Map.of()) {
                    @Override
                    public Object newInstance(@Nullable Object unused) {
                        return clients;
                    }
                });
            });
        }
    }

    private record CallersFactory(String mechanism, String factory, String handlerType) implements SaslClientFactory {
        /** Null for a caller that is not Kafka's client, which leaves it to the next provider. */
        @Override
        public @Nullable SaslClient createSaslClient(
                String[] mechanisms,
                @Nullable String user,
                String protocol,
                String server,
                Map<String, ?> settings,
                @Nullable CallbackHandler handler)
                throws SaslException {
            ClassLoader caller = handler == null ? null : handler.getClass().getClassLoader();
            try {
                if (!Class.forName(handlerType, false, caller).isInstance(handler)) {
                    return null;
                }
                return Class.forName(factory, true, caller)
                        .asSubclass(SaslClientFactory.class)
                        .getConstructor()
                        .newInstance()
                        .createSaslClient(mechanisms, user, protocol, server, settings, handler);
            } catch (ClassNotFoundException e) {
                return null;
            } catch (ReflectiveOperationException e) {
                throw new SaslException("cannot create " + factory, e);
            }
        }

        @Override
        public String[] getMechanismNames(Map<String, ?> settings) {
            return new String[] {mechanism};
        }
    }
}
