<!-- An example schema. A slot's type is a rule of the library, or is learnt from the data. -->
<task name="ShowFlight">
  <slot type="City" name="DCity"/>
  <slot type="City" name="ACity"/>
  <slot type="date" name="Date"/>
  <slot type="time" name="Time"/>
</task>
<task name="GroundTransport">
  <slot type="City" name="City"/>
  <slot type="Transport" name="Transport"/>
</task>
