package dev.millrace.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.domain.JavaCodeUnit;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import dev.millrace.internal.commands.jobfile.Key;
import dev.millrace.internal.commands.jobfile.KeyReader;
import java.util.EnumSet;
import java.util.HashSet;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import picocli.CommandLine;

/** What a key says of the commands that it is for agrees with their flags and with their code. */
class KeyReadersTest {
    private static final JavaClasses SOURCE = new ClassFileImporter()
            .withImportOption(ImportOption.Predefined.DO_NOT_INCLUDE_TESTS)
            .importPackages("dev.millrace.internal.cli", "dev.millrace.internal.commands.jobfile");

    /** Flags that only have the name of a key. */
    private static final Set<String> NO_KEYS = Set.of("init --output", "import-spark --json");

    private static CommandLine command(KeyReader reader) {
        return new CommandLine(new Millrace(null)).getSubcommands().get(reader.toString());
    }

    private static void collect(JavaCodeUnit code, Set<JavaCodeUnit> seen, Set<Key> keys) {
        if (!SOURCE.contain(code.getOwner().getName()) || !seen.add(code)) {
            return;
        }
        code.getFieldAccesses().stream()
                .filter(access -> access.getTargetOwner().isEquivalentTo(Key.class))
                .forEach(access -> keys.add(Key.valueOf(access.getName())));
        Stream.concat(code.getCallsFromSelf().stream(), code.getCodeUnitReferencesFromSelf().stream())
                .filter(call -> !call.getTargetOwner().isEquivalentTo(Key.class))
                .forEach(call -> call.getTarget().resolveMember().ifPresent(target -> collect(target, seen, keys)));
    }

    @ParameterizedTest
    @EnumSource
    void eachFlagOfACommandIsAKeyForIt(KeyReader reader) {
        assertThat(Key.values())
                .filteredOn(key -> command(reader).getCommandSpec().findOption("--" + key) != null)
                .filteredOn(key -> !NO_KEYS.contains(reader + " --" + key))
                .filteredOn(key -> !key.readers().contains(reader))
                .isEmpty();
    }

    @ParameterizedTest
    @EnumSource
    void aCommandReadsEachKeyThatIsForIt(KeyReader reader) {
        // These are read by their range.
        Set<Key> read = EnumSet.range(Key.FORMAT, Key.NUM_FEATURES);
        Set<JavaCodeUnit> seen = new HashSet<>();
        for (JavaClass type :
                SOURCE.get(command(reader).getCommand().getClass()).getClassHierarchy()) {
            type.getCodeUnits().forEach(code -> collect(code, seen, read));
        }
        assertThat(Key.values())
                .filteredOn(key -> key.readers().contains(reader))
                .isSubsetOf(read);
    }
}
