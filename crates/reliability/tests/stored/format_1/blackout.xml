<?xml version="1.0"?>
<!-- A loss of the grid: the diesels start, or else a steam pump must carry the plant. -->
<opsa-mef>
  <define-initiating-event name="grid_lost" event-tree="blackout"/>
  <define-event-tree name="blackout">
    <define-functional-event name="power"/>
    <define-functional-event name="cooling"/>
    <define-sequence name="on_diesel"><label>The diesels carry the load</label></define-sequence>
    <define-sequence name="on_steam"><label>Cooled without power</label></define-sequence>
    <define-sequence name="damage"><label>No cooling</label></define-sequence>
    <initial-state>
      <fork functional-event="power">
        <path state="success">
          <collect-formula><not><gate name="no_power"/></not></collect-formula>
          <sequence name="on_diesel"/>
        </path>
        <path state="failure">
          <collect-formula><gate name="no_power"/></collect-formula>
          <fork functional-event="cooling">
            <path state="success">
              <collect-formula><not><gate name="no_steam"/></not></collect-formula>
              <sequence name="on_steam"/>
            </path>
            <path state="failure">
              <collect-formula><gate name="no_steam"/></collect-formula>
              <sequence name="damage"/>
            </path>
          </fork>
        </path>
      </fork>
    </initial-state>
  </define-event-tree>

  <define-fault-tree name="plant">
    <define-gate name="no_power">
      <label>No emergency power</label>
      <or>
        <basic-event name="battery"/>
        <and><basic-event name="diesel_a"/><basic-event name="diesel_b"/></and>
      </or>
    </define-gate>
    <define-gate name="no_steam">
      <label>The steam pump is lost</label>
      <or><basic-event name="battery"/><basic-event name="turbine"/></or>
    </define-gate>
  </define-fault-tree>

  <define-CCF-group name="diesels" model="beta-factor">
    <members><basic-event name="diesel_a"/><basic-event name="diesel_b"/></members>
    <distribution><parameter name="diesel_start"/></distribution>
    <factor><float value="0.05"/></factor>
  </define-CCF-group>

  <model-data>
    <define-parameter name="diesel_start">
      <lognormal-deviate><float value="0.02"/><float value="3"/><float value="0.95"/></lognormal-deviate>
    </define-parameter>
    <define-basic-event name="battery">
      <label>The battery is flat</label>
      <lognormal-deviate><float value="2e-5"/><float value="10"/><float value="0.95"/></lognormal-deviate>
    </define-basic-event>
    <define-basic-event name="turbine">
      <label>The turbine trips</label>
      <beta-deviate><float value="3"/><float value="97"/></beta-deviate>
    </define-basic-event>
  </model-data>
</opsa-mef>
