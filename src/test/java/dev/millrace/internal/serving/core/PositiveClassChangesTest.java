package dev.millrace.internal.serving.core;

import static org.assertj.core.api.Assertions.assertThat;

import dev.millrace.data.Schema;
import dev.millrace.internal.records.ClassProbabilities;
import dev.millrace.internal.records.JobSchemas;
import dev.millrace.internal.storage.store.Store;
import dev.millrace.store.ModelStore;
import dev.millrace.store.NewVersion;
import dev.millrace.support.People;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class PositiveClassChangesTest {
    @TempDir
    Path folder;

    /** The warnings of a job that serves versions which remember these classes, one after the other. */
    private List<String> warnings(String output, ClassProbabilities byClass, String... remembered) {
        ModelStore store = ModelStore.open(folder.toString());
        List<String> warnings = new ArrayList<>();
        var changes = new PositiveClassChanges(
                new JobSchemas(Schema.parse("id string"), null, null, Schema.parse(output), null, 0, byClass, null),
                warnings::add);
        for (String name : remembered) {
            int version = store.publish(NewVersion.of(People.MODELS.get(0)).withPositiveClass(name));
            changes.serving(Store.at(store.location()).load(version));
        }
        return warnings;
    }

    @Test
    void aVersionThatRemembersAnotherClassIsWarnedOf() {
        assertThat(warnings("positive_probability double", ClassProbabilities.NONE, "yes", "yes", "no", "no"))
                .singleElement()
                .asString()
                .contains("was about the class \"yes\", and is about \"no\" from version 3 on");
    }

    @Test
    void aJobThatNamesTheClassOrLacksTheFieldIsNotConcerned() {
        assertThat(warnings("positive_probability double", new ClassProbabilities(false, "yes", true), "yes", "no"))
                .isEmpty();
        assertThat(warnings("probability double", ClassProbabilities.NONE, "yes", "no"))
                .isEmpty();
    }
}
