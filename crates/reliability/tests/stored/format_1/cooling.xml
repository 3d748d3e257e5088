<?xml version="1.0"?>
<opsa-mef>
  <define-fault-tree name="cooling">
    <define-gate name="no_cooling">
      <or>
        <basic-event name="tank"/>
        <and>
          <gate name="train_a"/>
          <gate name="train_b"/>
        </and>
      </or>
    </define-gate>
    <define-gate name="train_a">
      <or>
        <basic-event name="pump_a"/>
        <gate name="no_power"/>
      </or>
    </define-gate>
    <define-gate name="train_b">
      <or>
        <basic-event name="pump_b"/>
        <gate name="no_power"/>
      </or>
    </define-gate>
    <define-gate name="no_power">
      <and>
        <basic-event name="grid"/>
        <basic-event name="diesel"/>
      </and>
    </define-gate>
  </define-fault-tree>
  <model-data>
    <define-basic-event name="tank"><float value="1e-5"/></define-basic-event>
    <define-basic-event name="pump_a"><float value="0.003"/></define-basic-event>
    <define-basic-event name="pump_b"><float value="0.005"/></define-basic-event>
    <define-basic-event name="grid"><float value="0.001"/></define-basic-event>
    <define-basic-event name="diesel"><float value="0.02"/></define-basic-event>
  </model-data>
</opsa-mef>
