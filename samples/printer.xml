<?xml version="1.0" encoding="UTF-8"?>
<!-- Properties of printer.pnml. -->
<property-set xmlns="http://mcc.lip6.fr/">
  <property>
    <id>one_at_a_time</id>
    <formula>
      <all-paths><globally>
        <integer-le>
          <tokens-count><place>printing</place></tokens-count>
          <integer-constant>1</integer-constant>
        </integer-le>
      </globally></all-paths>
    </formula>
  </property>
  <property>
    <id>can_always_print</id>
    <formula>
      <all-paths><globally><exists-path><finally>
        <is-fireable><transition>start</transition></is-fireable>
      </finally></exists-path></globally></all-paths>
    </formula>
  </property>
  <property>
    <id>never_empty</id>
    <formula>
      <all-paths><globally><negation>
        <is-fireable><transition>refill</transition></is-fireable>
      </negation></globally></all-paths>
    </formula>
  </property>
</property-set>
