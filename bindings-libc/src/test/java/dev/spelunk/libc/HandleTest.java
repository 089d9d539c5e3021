package dev.spelunk.libc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.spelunk.libc.internal.own.Handle;
import dev.spelunk.libc.raw.LibC;
import dev.spelunk.rigs.Rig;
import java.lang.foreign.MemorySegment;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.Test;

class HandleTest {
    private final List<String> freed = new CopyOnWriteArrayList<>();

    private Handle own(String name) {
        return Handle.own(name, MemorySegment.ofAddress(8), _ -> freed.add(name));
    }

    @Test
    void freesOnceAndThenRefusesUse() {
        Handle handle = own("the lamp");
        handle.close();
        handle.close();
        assertThat(freed).containsExactly("the lamp");
        assertThatThrownBy(handle::pointer)
                .isInstanceOf(IllegalStateException.class)
                .hasMessage("the lamp is closed");
    }

    @Test
    void closesChildrenFirst() {
        Handle parent = own("parent");
        Handle child = parent.child("child", pointer -> pointer, _ -> freed.add("child"));
        parent.close();
        child.close();
        assertThat(freed).containsExactly("child", "parent");
        assertThat(child.isOpen()).isFalse();
    }

    @Test
    void aCloseFromInsideACallWaitsForItsEnd() {
        Handle parent = own("parent");
        parent.child("child", pointer -> pointer, _ -> freed.add("child")).run(_ -> {
            parent.close();
            freed.add("call ends");
        });
        assertThat(freed).containsExactly("call ends", "child", "parent");
    }

    @Test
    void aCloseFromAnotherThreadWaitsForTheCall() throws InterruptedException {
        Handle handle = own("handle");
        Thread closer = Thread.ofVirtual().unstarted(handle::close);
        handle.run(_ -> {
            closer.start();
            Rig.eventually("the closer waits", () -> closer.getState() == Thread.State.WAITING);
            freed.add("call ends");
        });
        closer.join();
        assertThat(freed).containsExactly("call ends", "handle");
    }

    @Test
    void aForgottenHandleIsReclaimedButNotUnderALiveChild() {
        Handle child = own("parent").child("child", pointer -> pointer, _ -> {});
        own("forgotten");
        Rig.eventually("the handle is reclaimed", () -> !freed.isEmpty());
        assertThat(freed).containsExactly("forgotten");
        assertThat(child.pointer().address()).isEqualTo(8);
    }

    @Test
    void aNegativeResultBecomesAnErrorThatNamesCallAndSubject() {
        try (Handle handle = own("the winch")) {
            assertThatThrownBy(() -> handle.call("winch_lower", _ -> -LibC.EBUSY()))
                    .hasMessage("winch_lower the winch: Device or resource busy (EBUSY)");
        }
    }
}
